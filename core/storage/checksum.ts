import { crc32 } from "node:zlib";

/** The CRC-32 of zlib, for which processors have instructions. */
export const checksum = (bytes: Uint8Array): number => crc32(bytes);
