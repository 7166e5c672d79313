import os
import pickle
import signal

import numpy as np
import pytest

from phasorblur import Kernel, blur, design


def test_a_kernel_survives_a_file_a_pickle_and_its_own_numbers(noise, tmp_path):
    ring = Kernel.named("ring", 4)
    ring.save(tmp_path / "ring.json")
    rebuilt = Kernel(ring.components, edge=ring.edge, support=ring.support, ripple=ring.ripple)
    assert Kernel.load(tmp_path / "ring.json") == pickle.loads(pickle.dumps(ring)) == ring
    assert ring in Kernel.built_in() and ring != Kernel.named("disc", 4)

    image = noise(30, 30)
    wanted = blur(image, 6, kernel="ring", components=4)
    assert not np.allclose(wanted, blur(image, 6), atol=0.01)
    for kernel in (ring, rebuilt, "ring-4", tmp_path / "ring.json", str(tmp_path / "ring.json")):
        np.testing.assert_array_equal(blur(image, 6, kernel=kernel), wanted)


def test_a_kernel_can_be_saved_to_a_pipe():
    reading, writing = os.pipe()
    Kernel.named("ring").save(f"/dev/fd/{writing}")
    os.close(writing)
    assert Kernel.load(f"/dev/fd/{reading}") == Kernel.named("ring")
    os.close(reading)


def test_a_changed_file_is_read_again(noise, tmp_path):
    image, file = noise(30, 30), tmp_path / "kernel.json"
    for name in ("ring", "disc"):
        Kernel.named(name).save(file)
        np.testing.assert_array_equal(blur(image, 6, kernel=file), blur(image, 6, kernel=name))


def test_a_name_stays_text_and_the_profile_is_the_formula():
    kernel = Kernel([(2, 3, 1, 0.5)], edge=1, support=2, name='"é\n')
    assert kernel.name == '"é\n'
    x = np.array([[0, 0.5, 1.5]])
    wanted = np.exp(-2 * x**2) * (np.cos(3 * x**2) + 0.5 * np.sin(3 * x**2))
    np.testing.assert_allclose(kernel.profile(x), wanted)


def test_bad_kernels_are_refused(tmp_path):
    with pytest.raises(ValueError, match="does not decay"):
        Kernel([(-1, 0, 1, 0)], edge=1, support=2)
    with pytest.raises(ValueError, match="envelope, phasor, cos, sin"):
        Kernel([(1, 0, 1)], edge=1, support=2)
    with pytest.raises(ValueError, match="finite"):
        Kernel([(1, 0, np.nan, 0)], edge=1, support=2)
    (tmp_path / "bad.json").write_bytes(b'{"format": \xe9')
    with pytest.raises(ValueError, match="bad.json: "):
        Kernel.load(tmp_path / "bad.json")
    with pytest.raises(FileNotFoundError, match="folder/disc.json"):
        Kernel.named("disc").save(tmp_path / "folder" / "disc.json")


def test_design_reaches_the_record_for_two_components():
    assert design(components=2).ripple == pytest.approx(0.07593, rel=1e-3)
    assert len(design(ripple=0.03).components) == 3


def test_design_takes_a_table_as_an_array_or_a_file(tmp_path):
    x = np.linspace(0, 3, 200)
    table = np.column_stack([x, np.exp(-(x**2))])
    np.savetxt(tmp_path / "bell.csv", table, delimiter=",")
    from_array, from_file = design(table, 1), design(tmp_path / "bell.csv", 1)
    assert from_array.ripple < 1e-3
    assert (from_file.name, from_file.components) == ("bell-1", from_array.components)
    with pytest.raises(ValueError, match=r"\(N, 2\)"):
        design(x)
    with pytest.raises(ValueError, match="disc"):
        design("square")
    with pytest.raises(TypeError, match="only for"):
        design("disc", inner=0.3)


def test_design_ends_at_its_budget_or_a_signal():
    with pytest.warns(RuntimeWarning, match="budget ran out"):
        design(components=16, budget=0.05)
    previous = signal.signal(signal.SIGALRM, signal.default_int_handler)
    signal.setitimer(signal.ITIMER_REAL, 0.05)
    with pytest.raises(KeyboardInterrupt):
        design(components=16)
    signal.signal(signal.SIGALRM, previous)
