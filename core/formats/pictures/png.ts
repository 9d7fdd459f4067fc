import { encode } from "fast-png";
import { colourOf, LEVELS, type Scale } from "./colours.ts";

const [CLEAR, OPAQUE] = [0, 255];

/** Pixels without a value are transparent, and a comment says what the colours stand for. */
export function encodePng(levels: Uint8Array, width: number, { min, max, isLog }: Scale): Uint8Array {
  const colours = Array.from({ length: LEVELS }, (_, index) => [...colourOf(index + 1), OPAQUE]);
  return encode({
    width,
    height: levels.length / width,
    data: levels,
    channels: 1,
    palette: [[0, 0, 0, CLEAR], ...colours],
    text: { Comment: `Viridis, ${isLog ? "logarithmic" : "linear"} from ${min} to ${max}` },
  });
}
