"""The module and the page in headless Chromium, beside the native command."""

import json
import shutil

import numpy as np
import pytest
from playwright.sync_api import expect, sync_playwright
from tools import BUILD, as_pam, codes_apart, native, noise

FOLDER = BUILD / "wasm"
WIDTH, HEIGHT = 150, 70
OPAQUE = np.array([0, 0, 0, 255], np.uint8)


@pytest.fixture(scope="module")
def browser(tmp_path_factory):
    """Its camera shows stripes whose top row of blocks blinks."""
    clip = tmp_path_factory.mktemp("camera") / "stripes.y4m"
    with clip.open("wb") as file:
        file.write(b"YUV4MPEG2 W640 H360 F30:1 Ip A1:1 C420jpeg\n")
        for level in (16, 16, 16, 235, 235, 235):
            luma = stripes(360, 640)[..., 0] + 16
            luma[:60] = level
            file.write(b"FRAME\n" + luma.tobytes() + bytes([128]) * (luma.size // 2))
    fakes = [f"--use-fake-{what}-for-media-stream" for what in ("device", "ui")]
    with sync_playwright() as driver:
        yield driver.chromium.launch(
            executable_path=shutil.which("chromium"),
            args=[*fakes, f"--use-file-for-fake-video-capture={clip}"],
        )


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
    page.set_default_timeout(60_000)
    expect.set_options(timeout=60_000)
    expect(page.locator("#status")).to_contain_text("1280 × 720")
    yield page
    page.close()
    assert not faults


def stripes(height, width):
    row = (np.arange(width) // 8 % 2 * 200).astype(np.uint8)
    return np.tile(row[:, None], (height, 1, 3))


def contrast(x, y):
    """JavaScript for the range of red in a short row of the page's picture."""
    return f"""((row) => Math.max(...row) - Math.min(...row))(
        picture.getContext("2d").getImageData({x}, {y}, 64, 1).data.filter((_, i) => i % 4 == 0))"""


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
        {"radius": 24, "live": True, "highlights": 10},
    ],
    ids=str,
)
def test_a_blur_equals_the_native_one(module, options):
    pixels = noise(HEIGHT, WIDTH, 4)
    pixels[20:40, 30:80] = 255
    wanted = native("blur", "-", "-", "--format=pam", *flags(options), feed=as_pam(pixels))
    assert codes_apart(blurred(module, pixels, json.dumps(options)), wanted[-pixels.size :]) <= 1


def test_a_script_for_a_release_keeps_working(module):
    """If this fails, fix the module."""
    script = """async (bytes) => {
        const image = {data: new Uint8ClampedArray(bytes), width: 32, height: 24};
        const blur = (options) => lens.blur(image, {radius: 4, ...options}).data.join();
        const faults = [];
        const compare = (usual, defaults, changes) => {
            const plain = blur(usual);
            if (blur({...usual, ...defaults}) !== plain) faults.push(defaults);
            for (const [name, values] of Object.entries(changes))
                for (const value of values)
                    if (blur({...usual, [name]: value}) === plain) faults.push(name);
        };
        const mask = {data: new Uint8Array([255, 0]), width: 2, height: 1};
        compare({}, {kernel: "disc", components: 5, aspect: 1, highlights: 0, border: "clamp",
                     transfer: "srgb", exact: false, dither: false, invertMask: false,
                     mask: undefined},
                {kernel: ["ring"], components: [2], aspect: [2], highlights: [20], dither: [true],
                 border: ["mirror", "zero", "wrap-x"], transfer: ["linear", "pq", "hlg"],
                 aperture: ["circle", 3, image], radius: [0, 4096], mask: [mask, image]});
        compare({aperture: 5}, {rotation: 0, roundness: 0, softness: 0.1},
                {rotation: [20], roundness: [1], softness: [0, 1]});
        compare({mask}, {mask: {...mask, data: new Float32Array([1, 0])}}, {invertMask: [true]});

        const thrown = (options) => { try { blur(options); } catch (error) { return error.name; } };
        const frame = await lens.blurFrame(new VideoFrame(image.data, {
            format: "RGBA", codedWidth: 32, codedHeight: 24, timestamp: 7}), {radius: 4});
        return [faults, typeof lens.version, lens.blur(image, {radius: 1}) instanceof ImageData,
                frame.format, frame.timestamp, thrown({radius: -1}), thrown({border: "none"}),
                thrown({radius: "4"}), thrown({radios: 4})];
    }"""
    assert module.evaluate(script, noise(24, 32, 4).ravel().tolist()) == [
        [], "string", True, "RGBA", 7, "RangeError", "RangeError", "TypeError", "TypeError",
    ]  # fmt: skip


@pytest.mark.parametrize("channel", [None, 1, 3])
def test_a_portrait_equals_the_native_one(module, tmp_path, channel):
    pixels = noise(HEIGHT, WIDTH, 4)
    pixels[..., 3] = 255
    mask = np.zeros((HEIGHT // 2, WIDTH // 2, 1), np.uint8)
    mask[10:, 20:50] = 255
    arguments = ["focus", "-", "-", "--format=pam", "-r12", "--mask", png(tmp_path, "m.png", mask)]
    wanted = native(*arguments, feed=as_pam(pixels))[-pixels.size :]
    if channel is not None:
        mask = np.where(np.arange(4) == channel, mask, OPAQUE)
    assert (
        codes_apart(blurred(module, pixels, f"{{radius: 12, mask: {picture(mask)}}}"), wanted) <= 1
    )


@pytest.mark.parametrize(
    ("name", "options", "arguments"),
    [
        ("disparity", "focusAt: [10, 30]", ["--focus-at=10,30"]),
        ("depth", "focus: 200, sharpZone: 0.2", ["--focus=200", "--sharp-zone=0.2"]),
        (
            "disparity",
            "focus: 60, mapRange: [50, 150], invertMap: true, live: true",
            ["--focus=60", "--map-range=50:150", "--invert-map", "--live"],
        ),
        ("disparity", "mask", None),
    ],
)
def test_a_depth_of_field_equals_the_native_one(module, tmp_path, name, options, arguments):
    pixels = noise(HEIGHT, WIDTH, 4)
    pixels[..., 3] = 255
    values = np.tile(np.linspace(40, 240, 75).astype(np.uint8)[:, None], (35, 1, 1))
    mask = np.where(abs(values - 140.0) < 30, 255, 0).astype(np.uint8)
    arguments = arguments or ["--mask", png(tmp_path, "m.png", mask)]
    arguments += [f"--{name}", png(tmp_path, "d.png", values), "--format=pam", "-r12"]
    wanted = native("focus", "-", "-", *arguments, feed=as_pam(pixels))[-pixels.size :]
    options = options.replace("mask", f"mask: {picture(mask)}")
    got = blurred(module, pixels, f"{{radius: 12, {name}: {picture(values)}, {options}}}")
    assert codes_apart(got, wanted) <= 1


def in_a_video(module, script):
    """Runs it with a `filter`, a noisy `image`, a `map` of two halves, and the codes `apart`."""
    return module.evaluate(f"""async () => {{
        const [filter, image] = [lens.videoFilter(), {picture(noise(HEIGHT, WIDTH, 4) | OPAQUE)}];
        const map = (left, right, Type = Uint8Array) => ({{width: 64, height: 32,
            data: Type.from({{length: 2048}}, (_, i) => i % 64 < 32 ? left : right)}});
        const apart = (one, other, from = 0, to = {WIDTH}) => Math.max(...Array.from(one.data,
            (code, i) => i / 4 % {WIDTH} < from || i / 4 % {WIDTH} >= to ? 0
                : Math.abs(code - other.data[i])));
        try {{ {script} }} finally {{ filter.close(); }}
    }}""")


@pytest.mark.parametrize("live", ["false", "true"])
def test_a_filter_takes_any_change_between_frames(module, live):
    script = f"""
        const [mask, disparity] = [map(255, 0), map(900, 100, Uint16Array)];
        return [
            {{radius: 4}}, {{radius: 9}}, {{radius: 0}}, {{radius: 40}},
            {{radius: 40, aperture: 5}},
            {{radius: 6, mask}}, {{radius: 3, mask}}, {{radius: 20, mask: map(0, 255)}},
            {{radius: 8, disparity, focus: 900}}, {{radius: 8, disparity, focusAt: [140, 9]}},
            {{radius: 8, disparity, mask}}, {{radius: 5, disparity, mask}},
        ].map((own) => ({{...own, live: {live}}})).map((options) => {{
            const out = {{...image, data: image.data.slice()}};
            return filter.blur(out, {{...options, out}}) === out
                ? apart(out, lens.blur(image, options)) : 255;
        }});"""
    assert max(in_a_video(module, script)) <= 1


def test_a_live_filter_blurs_alpha_once_there_is_any(module):
    script = """
        const alphas = (picture, border) => {
            const {data} = filter.blur(picture, {radius: 8, live: true, border});
            return new Set(data.filter((_, i) => i % 4 === 3)).size;
        };
        const painted = (alpha) =>
            ({...image, data: image.data.map((value, i) => i % 4 === 3 ? alpha(i >> 2) : value)});
        const [opaque, cut] = [painted(() => 255), painted((i) => i % image.width < 50 ? 0 : 255)];
        return [alphas(opaque), alphas(cut), alphas(opaque, "zero"), alphas(opaque)];"""
    opaque, cut, bordered, again = in_a_video(module, script)
    assert opaque == again == 1
    assert min(cut, bordered) > 8


def test_a_filter_holds_its_focus_and_range(module):
    script = """
        const options = {radius: 8, focusAt: [3, 3]};
        const run = (left, right) =>
            filter.blur(image, {...options, disparity: map(left, right, Float32Array)});
        const results = [run(9, 1), run(NaN, NaN), run(1, 9), run(9, 5)];
        const half = lens.blur(image, {...options, disparity: map(9, 5), mapRange: [1.1, 9]});
        return [results.map((own) => [apart(own, image, 0, 40) <= 1, apart(own, image, 110) <= 1]),
                apart(results[3], half)];"""
    sharp_sides, from_half = in_a_video(module, script)
    assert sharp_sides == [[True, False], [False, False], [False, True], [True, False]]
    assert from_half <= 1


def test_steady_calms_a_flickering_mask(module):
    script = """
        return [0, 0.8].map((steady) => {
            const frames = Array.from({length: 12}, (_, i) => filter.blur(image,
                {radius: 12, mask: map(i % 2 ? 255 : 150, 0), live: true, steady}));
            return apart(frames[10], frames[11], 0, 40);
        });"""
    plain, steadied = in_a_video(module, script)
    assert steadied < plain / 3


def test_a_filter_hides_an_empty_room(module):
    script = """
        const all = lens.blur(image, {radius: 8, mask: map(0, 0)});
        const specks = {...map(0, 0), data: map(0, 0).data.map((_, i) => i % 3 == 0)};
        const clear = {width: 1, height: 1, data: Uint8Array.of(255, 255, 255, 0)};
        const run = (mask) => filter.blur(image, {radius: 8, mask});
        return [apart(run(specks), all), apart(run(map(1, 0)), image, 0, 40),
                apart(run(clear), all)];"""
    assert max(in_a_video(module, script)) <= 1


def test_a_filter_takes_frames_that_overlap_in_time_and_none_once_closed(module):
    script = """
        const bytes = async (frame) => {
            const data = new Uint8Array(frame.allocationSize());
            await frame.copyTo(data);
            return {data};
        };
        const frames = [0, 500, 1000].map((timestamp) => new VideoFrame(
            image.data.subarray(timestamp),
            {format: "I420", codedWidth: 150, codedHeight: 70, timestamp}));
        const options = {radius: 12, mask: map(255, 0), live: true};
        const all = (own) =>
            Promise.all(frames.map((one) => own.blurFrame(one, options).then(bytes)));
        const [wanted, first, second] = [await all(lens), await all(filter), await all(filter)];
        filter.close();
        return [wanted.map((own, i) => Math.max(apart(own, first[i]), apart(own, second[i]))),
                await filter.blurFrame(frames[0], options).catch(String)];"""
    codes, refusal = in_a_video(module, script)
    assert max(codes) <= 1 and refusal == "TypeError: the filter is closed"


def test_a_kernel_file_is_a_kernel(module):
    pixels, file = noise(HEIGHT, WIDTH, 4), native("kernel", "--kernel=ring-3").decode()
    wanted = blurred(module, pixels, "{radius: 9, kernel: 'ring', components: 3}")
    assert codes_apart(blurred(module, pixels, f"{{radius: 9, kernel: {file}}}"), wanted) == 0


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
        ("image, {radius: 3, border: 'edge'}", 'RangeError: border is "edge", but must be one of'),
        ("image, {radius: 3, aperture: 5.5}", "RangeError: aperture is 5.5"),
        ("image, {radius: 3, mask: {data: [1], width: 1, height: 1}}", "TypeError: the mask"),
        ("{data: image.data, width: 9, height: 9}, {radius: 3}", "TypeError: the image"),
        ("image, {radius: 3, live: true, exact: true}", "RangeError: a live plan cannot be exact"),
        ("image, {radius: 3, steady: 1}", "RangeError: steady is 1"),
        ("image, {radius: 3, focus: 1}", "TypeError: focus needs disparity or depth"),
        ("image, {radius: 3, depth: image}", "TypeError: depth needs either focus"),
        ("image, {radius: 3, depth: image, focus: 1}", "RangeError: the map has nothing but holes"),
        ("image, {radius: 3, depth: image, focusAt: [8, 0]}", "RangeError: focusAt is 8,0"),
        ("image, {radius: 3, out: new ImageData(4, 16)}", "RangeError: out must have the image's"),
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
    photo = stripes(720, 1280)
    mask = np.zeros((144, 256, 1), np.uint8)
    mask[:, :128] = 255
    with page.expect_file_chooser() as chooser:
        page.locator("#photo-name").click()
    chooser.value.set_files(png(tmp_path, "stripes.png", photo))
    expect(page.locator("#depth-name")).to_have_text("None")
    page.set_input_files("#mask", png(tmp_path, "subject.png", mask))
    expect(page.locator("#mask-name")).to_have_text("subject.png")

    for last, least, most in ((1, 190, 200), (40, 0, 10)):
        # All at once, so the page must pass over those that it has no time for.
        script = """(all) => all.forEach((value) => {
            Object.assign(radius, {value}).dispatchEvent(new Event("input"));
        })"""
        page.evaluate(script, [*range(2, 40), last])
        expect(page.locator("#status")).to_contain_text(f"Radius {last}: 1280 × 720")
        assert page.evaluate(contrast(300, 360)) == 200
        assert least <= page.evaluate(contrast(900, 360)) <= most
    assert len(page.workers) == 1 and page.evaluate("typeof createCore") == "undefined"

    with page.expect_download() as download:
        page.click("#save")
    assert download.value.suggested_filename == "stripes-blurred.png"
    saved = native("blur", download.value.path(), "-", "--format=pam", "-r0")
    options = ["-r40", "--aperture=circle", "--lamps=10", "--dither", "--format=pam"]
    wanted = native(
        "focus", "-", "-", "--mask", tmp_path / "subject.png", *options, feed=as_pam(photo)
    )
    saved = np.frombuffer(saved.split(b"ENDHDR\n")[1], np.uint8).reshape(720, 1280, -1)[..., :3]
    assert codes_apart(saved.tobytes(), wanted[-photo.size :]) <= 1


def test_a_bad_file_is_reported_as_text_and_a_good_one_can_follow(page, tmp_path):
    drop = """([name, bytes]) => {
        const dataTransfer = new DataTransfer();
        dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
        document.body.dispatchEvent(new DragEvent("drop", {dataTransfer, bubbles: true}));
    }"""
    page.evaluate(drop, ["<b>notes.png", list(b"not a picture")])
    expect(page.locator("#error")).to_contain_text("<b>notes.png is damaged")
    expect(page.locator("#photo-name")).to_have_text("Sample")
    page.evaluate(drop, ["a.png", list(png(tmp_path, "a.png", noise(20, 30, 3)).read_bytes())])
    expect(page.locator("#status")).to_contain_text("30 × 20")
    expect(page.locator("#error")).to_be_empty()


def until(page, condition):
    """The page's policy forbids the eval that wait_for_function() needs."""
    for _ in range(1200):
        if page.evaluate(condition):
            return
        page.wait_for_timeout(50)
    pytest.fail(f"this never held: {condition}")


def click_picture(page, across, down):
    box = page.locator("#picture").bounding_box()
    page.mouse.click(box["x"] + across * box["width"], box["y"] + down * box["height"])


def test_the_page_opens_with_a_sample_whose_focus_follows_a_click(page):
    lettering = contrast(600, 522)
    assert page.evaluate(lettering) > 150
    click_picture(page, 0.5, 0.02)
    until(page, f"{lettering} < 60")


def test_a_depth_map_is_taken_and_one_in_colour_is_warned_of(page, tmp_path):
    depth = np.zeros((36, 64, 1), np.uint8)
    depth[:, :40] = 255
    page.set_input_files("#photo", png(tmp_path, "a.png", stripes(360, 640)))
    expect(page.locator("#photo-name")).to_have_text("a.png")
    page.set_input_files("#depth", png(tmp_path, "heat.png", noise(9, 16, 3)))
    expect(page.locator("#warning")).to_contain_text("the map is in colour")
    page.set_input_files("#depth", png(tmp_path, "near.png", depth))
    near, far = contrast(100, 180), contrast(520, 180)
    until(page, f"{near} == 200 && {far} < 30")
    expect(page.locator("#warning")).to_be_empty()
    click_picture(page, 0.9, 0.5)
    until(page, f"{near} < 30 && {far} == 200")
    page.click("#remove-depth")
    until(page, f"{near} < 30 && {far} < 30")


def test_the_camera_is_blurred_as_it_runs_and_is_let_go(page):
    page.evaluate("""() => {
        const open = navigator.mediaDevices.getUserMedia.bind(navigator.mediaDevices);
        navigator.mediaDevices.getUserMedia = async () => {
            navigator.mediaDevices.getUserMedia = async (wish) => window.opened = await open(wish);
            throw new DOMException("Permission denied");
        };
    }""")
    page.click("#camera")
    expect(page.locator("#error")).to_have_text("The camera cannot be used: Permission denied")
    page.click("#camera")
    expect(page.locator("#status")).to_contain_text("640 × 360")
    middle, side = contrast(290, 220), contrast(40, 220)
    until(page, f"{middle} > 200 && {side} < 40")
    top = "picture.getContext('2d').getImageData(20, 5, 1, 1).data[0]"
    for blink in ("> 200", "< 50", "> 200"):
        until(page, f"{top} {blink}")
    page.locator("#radius").fill("0")
    until(page, f"{side} > 200")
    page.locator("#radius").fill("40")
    page.click("#remove-mask")
    until(page, f"{middle} < 40")
    page.click("#camera")
    expect(page.locator("#status")).to_contain_text("1280 × 720")
    assert page.evaluate("opened.getTracks()[0].readyState") == "ended"
    expect(page.locator("#error")).to_be_empty()
