"""Blurs behind a person in a camera's or a clip's frames. In the window, + and - change the
radius, and q ends."""

import argparse
import contextlib
import itertools
import os
import statistics
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

import phasorblur

try:
    import cv2
    import mediapipe
except ImportError as error:
    sys.exit(f"{error}. Run ./dev portrait, or pip install '.[example]' in a checkout.")

Frame = NDArray[np.uint8]  # BGR, as OpenCV has it.

SELFIE_MODEL = "modules/selfie_segmentation/selfie_segmentation_landscape.tflite"
MASK_SIDE = 256  # The longer one. The models see no more, and the filter finds the outline itself.
MAX_RADIUS = 64  # For the keys.


class Segmenter:
    """MediaPipe's image segmenter. Of a model's several classes, the first is the background."""

    def __init__(self, model: Path) -> None:
        tasks = mediapipe.tasks
        options = tasks.vision.ImageSegmenterOptions(
            tasks.BaseOptions(model_asset_buffer=model.read_bytes())
        )
        try:
            self._task = tasks.vision.ImageSegmenter.create_from_options(options)
        except (RuntimeError, ValueError) as error:
            raise ValueError(f"{model} is no segmenter that MediaPipe can run: {error}") from None

    def mask_of(self, frame: Frame) -> NDArray[np.float32]:
        scale = MASK_SIDE / max(frame.shape)
        small = cv2.resize(frame, None, fx=scale, fy=scale, interpolation=cv2.INTER_AREA)
        image = mediapipe.Image(mediapipe.ImageFormat.SRGB, cv2.cvtColor(small, cv2.COLOR_BGR2RGB))
        masks = self._task.segment(image).confidence_masks
        first: NDArray[np.float32] = np.array(masks[0].numpy_view())
        return first if len(masks) == 1 else 1 - first

    def close(self) -> None:
        self._task.close()


def open_source(source: str) -> Any:
    is_camera = source.isdecimal() and not Path(source).exists()
    if not is_camera and not Path(source).exists():
        raise ValueError(f"there is no file {source}")
    capture = cv2.VideoCapture(int(source) if is_camera else source)
    if not capture.isOpened():
        raise ValueError(
            f"camera {source} cannot be opened; name another, or a clip"
            if is_camera
            else f"{source} is no video that OpenCV can read"
        )
    return capture


def frames_of(capture: Any) -> Iterator[Frame]:
    while (frame := capture.read()[1]) is not None:
        yield frame


def open_output(path: Path, rate: float, frame: Frame) -> Any:
    writer = cv2.VideoWriter(str(path), cv2.VideoWriter.fourcc(*"mp4v"), rate, frame.shape[1::-1])
    if not writer.isOpened():
        raise ValueError(f"{path} cannot be written; it should end in .mp4")
    return writer


def run(arguments: argparse.Namespace, cleanup: contextlib.ExitStack) -> None:
    output, radius = arguments.output, arguments.radius
    if output is None and sys.platform == "linux" and "DISPLAY" not in os.environ:
        raise ValueError("there is no display for a window; give --output")
    capture = open_source(arguments.source)
    cleanup.callback(capture.release)
    if output and Path(arguments.source).resolve() == output.resolve():
        raise ValueError("the output would overwrite the clip")
    segmenter = Segmenter(arguments.model or Path(mediapipe.__file__).parent / SELFIE_MODEL)
    cleanup.callback(segmenter.close)
    most = max(radius, MAX_RADIUS)
    video = phasorblur.VideoFilter(
        "bgr", live=True, steady=arguments.steady, lamps=arguments.lamps, max_radius=most
    )

    rate = capture.get(cv2.CAP_PROP_FPS) or 30
    writer = None
    times = []
    with contextlib.suppress(KeyboardInterrupt):
        for frame in itertools.islice(frames_of(capture), arguments.frames):
            start = time.perf_counter()
            mask = segmenter.mask_of(frame)
            segmented = time.perf_counter()
            video.focus(frame, mask=mask, radius=radius, out=frame)
            times.append((segmented - start, time.perf_counter() - segmented))

            if output:
                if writer is None:
                    writer = open_output(output, rate, frame)
                    cleanup.callback(writer.release)
                writer.write(frame)
                continue
            cv2.imshow("phasorblur", frame)
            # A camera keeps its own time, and has no count of frames.
            spare = 1 / rate - sum(times[-1]) if capture.get(cv2.CAP_PROP_FRAME_COUNT) > 0 else 0
            key = chr(cv2.waitKey(max(1, int(1000 * spare))) & 0xFF)
            if key in "q\x1b" or cv2.getWindowProperty("phasorblur", cv2.WND_PROP_VISIBLE) == 0:
                break
            radius = min(max(radius + {"+": 2, "=": 2, "-": -2}.get(key, 0), 0), most)
    if not times:
        raise ValueError(f"{arguments.source} gave no frames")
    masking, blurring = (1000 * statistics.median(own) for own in zip(*times, strict=True))
    print(f"{len(times)} frames: {masking:.1f} ms for a mask, and {blurring:.1f} ms for its blur")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("source", nargs="?", default="0", help="a clip, or a camera's number (default: 0)")
    add("-o", "--output", type=Path, help="an .mp4 to write, with no sound, in place of the window")
    add("-r", "--radius", type=float, default=20, help="in pixels (default: 20)")
    add("--lamps", type=float, default=0, help="makes lamps bloom; try 10")
    add("--steady", type=float, default=0.7, help="from 0 to under 1 (default: 0.7)")
    add("--model", type=Path, help="a .tflite segmenter, in place of MediaPipe's own")
    add("--frames", type=int, help="stop after this many")
    try:
        with contextlib.ExitStack() as cleanup:
            run(parser.parse_args(), cleanup)
    except (OSError, ValueError) as error:
        sys.exit(f"{parser.prog}: {error}")


if __name__ == "__main__":
    main()
