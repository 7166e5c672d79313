/** RGBA bytes with straight alpha, as in an ImageData. */
export interface Picture {
  data: Uint8ClampedArray | Uint8Array;
  width: number;
  height: number;
}

/**
 * Any size: it is stretched over the image. It has one value for each pixel, taken as stored, or
 * is a grey RGBA picture. NaN is a hole, and so is a depth of 0.
 */
export interface DepthMap {
  data: Uint8ClampedArray | Uint8Array | Uint16Array | Float32Array;
  width: number;
  height: number;
}

/**
 * Any size: it is stretched over the image, and white stays sharp. Floats run from 0 to 1. Of an
 * RGBA picture the alpha counts if it varies, and otherwise the grey. In a VideoFilter the alpha
 * counts from the first mask that is not wholly opaque.
 */
export interface Mask extends DepthMap {}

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
  /** Works at a low rate, for speed. Discs have a softer rim. It cannot go with `exact`. */
  live?: boolean;
  /**
   * From 0 to under 1: the share of the last map that is kept where the picture stands still. Only
   * a VideoFilter has a last map.
   */
  steady?: number;
  /** Makes a portrait. With a map of depths, it is the matte of a subject that stays sharp. */
  mask?: Mask;
  invertMask?: boolean;
  /** Larger is nearer. It needs `focus` or `focusAt`, or a mask, whose subject is then the focus. */
  disparity?: DepthMap;
  /** In its place: larger is farther. */
  depth?: DepthMap;
  /** The disparity or depth that is sharp. */
  focus?: number;
  /** The pixel that is sharp. A VideoFilter reads it when it changes, and keeps that distance. */
  focusAt?: [x: number, y: number];
  /** The values to plan for, in place of those that are found. */
  mapRange?: [low: number, high: number];
  /** Turns the disparity or depth over within `mapRange`, or else within its full scale. */
  invertMap?: boolean;
  /** From 0 to under 1. What would get up to this share of the radius stays sharp. */
  sharpZone?: number;
}

/** A bad value throws a RangeError, and a bad type or name a TypeError. */
export interface Filter {
  /** Writes to `out`, which may be the image, and returns it. */
  blur<Out extends Picture>(image: Picture, options: Options & { out: Out }): Out;
  /** Returns a new image. */
  blur(image: Picture, options: Options): ImageData;
  /** Returns a new frame of the same format, colour space and time. Close both when done. */
  blurFrame(frame: VideoFrame, options: Options): Promise<VideoFrame>;
}

/**
 * Keeps its plan and state from each frame of one video to the next. The radius, the maps' values
 * and the focus may change freely. Any other change makes a new plan, as does a radius that
 * outgrows the last.
 */
export interface VideoFilter extends Filter {
  /** Frees its share of the module's memory. */
  close(): void;
}

/** Its own calls plan anew each time. */
export interface Phasorblur extends Filter {
  readonly version: string;
  videoFilter(): VideoFilter;
}

/** Calls keep their thread busy, so make them in a worker. */
export function load(): Promise<Phasorblur>;
