"""The module and the page in headless Chromium, beside the native command."""

import json
import shutil

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright
from tools import BUILD, as_pam, codes_apart, native, noise

FOLDER = BUILD / "wasm"
WIDTH, HEIGHT = 150, 70


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=shutil.which("chromium"))


@pytest.fixture(scope="module")
def module(browser):
    """A page whose `lens` is the module, as an application imports it."""
    page = browser.new_page()
    page.goto(FOLDER.as_uri())
    script = """async (text) => {
        const url = URL.createObjectURL(new Blob([text], {type: "text/javascript"}));
        window.lens = await (await import(url)).load();
    }"""
    page.evaluate(script, (FOLDER / "phasorblur.mjs").read_text())
    return page


@pytest.fixture
def page(browser):
    page = browser.new_page()
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("request", lambda sent: sent.url.startswith(("file:", "blob:")) or faults.append(sent))
    page.goto((FOLDER / "index.html").as_uri())
    yield page
    page.close()
    assert not faults


def picture(pixels):
    """As JavaScript."""
    height, width = pixels.shape[:2]
    return f"{{data: new Uint8Array({pixels.ravel().tolist()}), width: {width}, height: {height}}}"


def flags(options):
    return [f"--{name}" + f"={value}" * (value is not True) for name, value in options.items()]


def blurred(module, pixels, options):
    return module.evaluate(f"() => [...lens.blur({picture(pixels)}, {options}).data]")


def png(folder, name, pixels):
    native("blur", "-", folder / name, "-r", 0, feed=as_pam(pixels))
    return folder / name


@pytest.mark.parametrize(
    "options",
    [
        {"radius": 2.5},
        {"radius": 13, "highlights": 20, "border": "mirror"},
        {"radius": 45, "aspect": 0.7, "transfer": "linear"},
        {"radius": 9, "exact": True, "kernel": "ring", "components": 4, "dither": True},
        {"radius": 30, "aperture": 5, "rotation": 17, "roundness": 0.3, "softness": 0},
    ],
    ids=str,
)
def test_a_blur_equals_the_native_one(module, options):
    pixels = noise(HEIGHT, WIDTH, 4)
    pixels[20:40, 30:80] = 255
    wanted = native("blur", "-", "-", "--format=pam", *flags(options), feed=as_pam(pixels))
    assert codes_apart(blurred(module, pixels, json.dumps(options)), wanted[-pixels.size :]) <= 1


@pytest.mark.parametrize("channel", [None, 1, 3])
def test_a_portrait_equals_the_native_one(module, tmp_path, channel):
    pixels = noise(HEIGHT, WIDTH, 4)
    pixels[..., 3] = 255
    mask = np.zeros((HEIGHT // 2, WIDTH // 2, 1), np.uint8)
    mask[10:, 20:50] = 255
    arguments = ["focus", "-", "-", "--format=pam", "-r12", "--mask", png(tmp_path, "m.png", mask)]
    wanted = native(*arguments, feed=as_pam(pixels))[-pixels.size :]
    if channel is not None:
        mask = np.where(np.arange(4) == channel, mask, 255)
    assert (
        codes_apart(blurred(module, pixels, f"{{radius: 12, mask: {picture(mask)}}}"), wanted) <= 1
    )


def test_a_picture_is_an_aperture(module, tmp_path):
    pixels, shape = noise(HEIGHT, WIDTH, 4), np.tril(np.full((4, 20, 20), 255, np.uint8)).T
    arguments = [
        "blur",
        "-",
        "-",
        "--format=pam",
        "-r9",
        "--aperture",
        png(tmp_path, "a.png", shape),
    ]
    wanted = native(*arguments, feed=as_pam(pixels))[-pixels.size :]
    assert (
        codes_apart(blurred(module, pixels, f"{{radius: 9, aperture: {picture(shape)}}}"), wanted)
        <= 1
    )


@pytest.mark.parametrize(("name", "raw"), [("NV12", "nv12"), ("I420", "yuv420p")])
def test_a_video_frame_keeps_its_format_and_equals_the_native_one(module, name, raw):
    planes = noise(WIDTH * HEIGHT * 3 // 2) // 4 + 96
    script = """async ([format, data, codedWidth, codedHeight]) => {
        const colorSpace = {matrix: "smpte170m", fullRange: true,
                            primaries: "bt709", transfer: "bt709"};
        const frame = await lens.blurFrame(new VideoFrame(new Uint8Array(data), {
            format, codedWidth, codedHeight, colorSpace, timestamp: 40,
            displayWidth: 2 * codedWidth, displayHeight: codedHeight}), {radius: 4});
        const result = new Uint8Array(frame.allocationSize());
        await frame.copyTo(result);
        const facts = [frame.format, frame.timestamp, frame.colorSpace.matrix, frame.displayWidth];
        return [facts, [...result]];
    }"""
    facts, got = module.evaluate(script, [name, planes.tolist(), WIDTH, HEIGHT])
    options = {
        "raw": raw,
        "size": f"{WIDTH}x{HEIGHT}",
        "matrix": 601,
        "range": "full",
        "aspect": 0.5,
    }
    assert facts == [name, 40, "smpte170m", 2 * WIDTH]
    assert (
        codes_apart(got, native("blur", "-", "-", "-r4", *flags(options), feed=planes.tobytes()))
        <= 1
    )


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("image, {radius: -1}", "RangeError: radius"),
        ("image, {radius: '3'}", "TypeError: radius cannot be of type string"),
        ("image, {radius: 3, hihglights: 2}", "TypeError: no option is named hihglights"),
        ("image, {radius: 3, border: 'edge'}", "RangeError: border is edge, but must be one of"),
        ("image, {radius: 3, aperture: 5.5}", "RangeError: blades is 5.5"),
        ("image, {radius: 3, mask: {data: [1], width: 1, height: 1}}", "TypeError: the mask"),
        ("{data: image.data, width: 9, height: 9}, {radius: 3}", "TypeError: the image"),
    ],
)
def test_bad_input_is_named_and_the_module_goes_on(module, arguments, message):
    script = f"""() => {{
        const image = new ImageData(8, 8);
        try {{
            lens.blur({arguments});
        }} catch (error) {{
            lens.blur(image, {{radius: 1}});
            return String(error);
        }}
    }}"""
    assert module.evaluate(script).startswith(message)


def test_a_portrait_follows_the_slider_and_is_saved(page, tmp_path):
    stripes = np.broadcast_to(
        (np.arange(1280) // 8 % 2 * 200).astype(np.uint8)[:, None], (720, 1280, 3)
    )
    mask = np.zeros((144, 256, 1), np.uint8)
    mask[:, :128] = 255
    with page.expect_file_chooser() as chooser:
        page.get_by_text("Choose…").click()
    chooser.value.set_files(png(tmp_path, "stripes.png", stripes))
    page.set_input_files("#mask", png(tmp_path, "subject.png", mask))
    expect(page.locator("#mask-name")).to_have_text("subject.png")

    contrast = """(x) => {
        const {data} = picture.getContext("2d").getImageData(x, 360, 64, 1);
        const row = data.filter((_, i) => i % 4 == 0);
        return Math.max(...row) - Math.min(...row);
    }"""
    for last, least, most in ((1, 190, 200), (40, 0, 10)):
        # All at once, so the page must pass over those that it has no time for.
        script = """(all) => all.forEach((value) => {
            Object.assign(radius, {value}).dispatchEvent(new Event("input"));
        })"""
        page.evaluate(script, [*range(2, 40), last])
        expect(page.locator("#status")).to_contain_text(
            f"Radius {last}: 1280 × 720", timeout=60_000
        )
        assert page.evaluate(contrast, 300) == 200
        assert least <= page.evaluate(contrast, 900) <= most
    assert len(page.workers) == 1 and page.evaluate("typeof createCore") == "undefined"

    with page.expect_download() as download:
        page.click("#save")
    assert download.value.suggested_filename == "stripes-blurred.png"
    saved = native("blur", download.value.path(), "-", "--format=pam", "-r0")
    options = ["-r40", "--aperture=circle", "--highlights=10", "--dither", "--format=pam"]
    wanted = native(
        "focus", "-", "-", "--mask", tmp_path / "subject.png", *options, feed=as_pam(stripes)
    )
    saved = np.frombuffer(saved.split(b"ENDHDR\n")[1], np.uint8).reshape(720, 1280, -1)[..., :3]
    assert codes_apart(saved.tobytes(), wanted[-stripes.size :]) <= 1


def test_a_bad_file_is_reported_as_text_and_a_good_one_can_follow(page, tmp_path):
    drop = """([name, bytes]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
        document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
    }"""
    page.evaluate(drop, ["<b>notes.png", list(b"not a picture")])
    expect(page.locator("#error")).to_contain_text("<b>notes.png is damaged")
    expect(page.locator("#save")).to_be_disabled()
    page.evaluate(drop, ["a.png", list(png(tmp_path, "a.png", noise(20, 30, 3)).read_bytes())])
    expect(page.locator("#status")).to_contain_text("30 × 20", timeout=60_000)
    expect(page.locator("#error")).to_be_empty()
