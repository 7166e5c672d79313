"""Times the module in Chromium beside the native library: browser.py PHASORBLUR_MJS"""

import functools
import shutil
import statistics
import sys
import timeit
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from playwright.sync_api import Page, sync_playwright

import phasorblur

WIDTH, HEIGHT, ROUNDS = 1280, 720, 15
RADIUS, FRAMES = 24, 120  # Of the live video.
LOAD = """async ([text, pixels, width, height, values]) => {
    const url = URL.createObjectURL(new Blob([text], {type: "text/javascript"}));
    window.lens = await (await import(url)).load();
    const bytes = (hex) => Uint8Array.from(hex.match(/../g), (pair) => parseInt(pair, 16));
    window.image = {data: bytes(pixels), width, height};
    window.mask = {data: bytes(values), width: 256, height: 144};
}"""
TIME = """([radius, masked, rounds]) => Math.min(...Array.from({length: rounds}, () => {
    const start = performance.now();
    lens.blur(image, {radius, mask: masked ? mask : undefined});
    return performance.now() - start;
}))"""
TIME_VIDEO = """async ([format, radius, masked, frames]) => {
    const filter = lens.videoFilter();
    const options = {radius, mask: masked ? mask : undefined, live: true};
    const out = new ImageData(image.width, image.height);
    const frame = new VideoFrame(image.data,
        {format, codedWidth: image.width, codedHeight: image.height, timestamp: 0});
    const times = [];
    while (times.length < frames) {
        const start = performance.now();
        if (format === "RGBA") filter.blur(image, {...options, out});
        else (await filter.blurFrame(frame, options)).close();
        times.push(performance.now() - start);
        await new Promise((resolve) => setTimeout(resolve));  // As between a camera's frames.
    }
    frame.close();
    filter.close();
    return times;
}"""


def print_heading(first: str) -> None:
    print(f"| {first} | Radius | Chromium, ms | Native, ms | Ratio |")
    print("| --- | --: | --: | --: | --: |")


def time_stills(page: Page, image: NDArray[np.uint8], mask: NDArray[np.uint8]) -> None:
    """The best of several calls, each of which makes its plan in Chromium."""
    blur = functools.partial(phasorblur.blur, image, threads=1)
    portrait = functools.partial(phasorblur.focus, image, mask=mask, threads=1)
    print_heading("Case")
    for name, call in (("Blur", blur), ("Portrait", portrait)):
        for radius in (8, 24, 64):
            web = page.evaluate(TIME, [radius, call is portrait, ROUNDS])
            job = functools.partial(call, radius=radius)
            native = 1e3 * min(timeit.repeat(job, number=1, repeat=ROUNDS))
            print(f"| {name} | {radius} | {web:.0f} | {native:.0f} | {web / native:.1f} |")


def time_video(page: Page, image: NDArray[np.uint8], mask: NDArray[np.uint8]) -> None:
    """The median frame of a live filter, with the copies into the module and out of it."""
    yuv = image.reshape(-1, WIDTH)[: HEIGHT * 3 // 2]
    print_heading("Live video")
    for name, masked in (("Blur", False), ("Portrait", True)):
        for pixels, frame in (("RGBA", image), ("I420", yuv), ("NV12", yuv)):
            web = statistics.median(page.evaluate(TIME_VIDEO, [pixels, RADIUS, masked, FRAMES]))
            video = phasorblur.VideoFilter(pixels, live=True, threads=1)
            call = functools.partial(video.focus, mask=mask) if masked else video.blur
            job = functools.partial(call, frame, radius=RADIUS, out=np.empty_like(frame))
            native = 1e3 * statistics.median(timeit.repeat(job, number=1, repeat=FRAMES))
            print(
                f"| {name}, {pixels} | {RADIUS} | {web:.1f} | {native:.1f} | {web / native:.1f} |"
            )


def main(module: str) -> None:
    image = np.random.default_rng(1).integers(0, 256, (HEIGHT, WIDTH, 4), np.uint8)
    image[..., 3] = 255
    y, x = np.ogrid[:144, :256]
    mask = (255 * np.clip(64 - np.hypot((x - 128) / 0.8, (y - 100) / 1.2), 0, 1)).astype(np.uint8)

    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        pixels, values = image.tobytes().hex(), mask.tobytes().hex()
        page.evaluate(LOAD, [Path(module).read_text(), pixels, WIDTH, HEIGHT, values])
        time_stills(page, image, mask)
        print()
        time_video(page, image, mask)


if __name__ == "__main__":
    main(sys.argv[1])
