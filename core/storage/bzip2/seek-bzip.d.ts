declare module "seek-bzip" {
  const bunzip: {
    /** Fills `output`, and throws unless the stream is sound and has exactly that many bytes. */
    decode(input: Uint8Array, output: Uint8Array): void;
    decode(input: Uint8Array, output: { writeByte(byte: number): void }): void;
    decode(input: Uint8Array): Uint8Array;
  };
  export default bunzip;
}
