"""Times the module in Chromium beside the native library: browser.py PHASORBLUR_MJS"""

import functools
import shutil
import sys
import timeit
from pathlib import Path

import numpy as np
from playwright.sync_api import sync_playwright

import phasorblur

WIDTH, HEIGHT, ROUNDS = 1280, 720, 15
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


def main(module: str) -> None:
    image = np.random.default_rng(1).integers(0, 256, (HEIGHT, WIDTH, 4), np.uint8)
    image[..., 3] = 255
    y, x = np.ogrid[:144, :256]
    mask = (255 * np.clip(64 - np.hypot((x - 128) / 0.8, (y - 100) / 1.2), 0, 1)).astype(np.uint8)
    blur = functools.partial(phasorblur.blur, image, threads=1)
    portrait = functools.partial(phasorblur.focus, image, mask=mask, threads=1)

    with sync_playwright() as driver:
        page = driver.chromium.launch(executable_path=shutil.which("chromium")).new_page()
        pixels, values = image.tobytes().hex(), mask.tobytes().hex()
        page.evaluate(LOAD, [Path(module).read_text(), pixels, WIDTH, HEIGHT, values])
        print("| Case | Radius | Chromium, ms | Native, ms | Ratio |")
        print("| --- | --: | --: | --: | --: |")
        for name, call in (("Blur", blur), ("Portrait", portrait)):
            for radius in (8, 24, 64):
                web = page.evaluate(TIME, [radius, call is portrait, ROUNDS])
                job = functools.partial(call, radius=radius)
                native = 1e3 * min(timeit.repeat(job, number=1, repeat=ROUNDS))
                print(f"| {name} | {radius} | {web:.0f} | {native:.0f} | {web / native:.1f} |")


if __name__ == "__main__":
    main(sys.argv[1])
