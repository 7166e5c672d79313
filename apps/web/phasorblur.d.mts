/** RGBA bytes with straight alpha, as in an ImageData. */
export interface Picture {
  data: Uint8ClampedArray | Uint8Array;
  width: number;
  height: number;
}

/**
 * Any size: it is stretched over the image, and white stays sharp. It has a byte, or a float from
 * 0 to 1, for each pixel. Of an RGBA picture the alpha counts if it varies, and otherwise the grey.
 */
export interface Mask {
  data: Uint8ClampedArray | Uint8Array | Float32Array;
  width: number;
  height: number;
}

/** These mean what the command's options do. */
export interface Options {
  /** In pixels, from 0 to 4096. */
  radius: number;
  /** A built-in kernel. The default is "disc". */
  kernel?: string;
  components?: number;
  /** In place of the kernel: "circle", a number of blades, or a picture. */
  aperture?: "circle" | number | Picture;
  rotation?: number;
  roundness?: number;
  softness?: number;
  aspect?: number;
  highlights?: number;
  border?: "clamp" | "mirror" | "zero" | "wrap-x";
  /** The default is "srgb", unless a frame's colour space says PQ or HLG. */
  transfer?: "srgb" | "linear" | "pq" | "hlg";
  exact?: boolean;
  dither?: boolean;
  /** Makes a portrait. */
  mask?: Mask;
  invertMask?: boolean;
}

/** A bad value throws a RangeError, and a bad type or name a TypeError. */
export interface Phasorblur {
  readonly version: string;
  /** Returns a new image. */
  blur(image: Picture, options: Options): ImageData;
  /** Returns a new frame of the same format, colour space and time. Close both when done. */
  blurFrame(frame: VideoFrame, options: Options): Promise<VideoFrame>;
}

/** Calls keep their thread busy, so make them in a worker. */
export function load(): Promise<Phasorblur>;
