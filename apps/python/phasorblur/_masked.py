"""NumPy's masked arrays. What they hide goes to the library as missing samples."""

import dataclasses
import sys
from typing import Any

import numpy as np

from ._arrays import SAMPLES, Array
from ._job import Job


def is_masked_array(array: object) -> bool:
    return "numpy.ma" in sys.modules and isinstance(array, np.ma.MaskedArray)


def applies(array: object, job: Job) -> bool:
    """A mask counts once `missing` or `no_data` has said what becomes of the samples under it."""
    return is_masked_array(array) and "missing" in dict(job.values)


def blur(job: Job, images: Any) -> Any:
    results = np.empty(images.shape, job.dtype)
    if results.size > 0:
        job_for_marked(job).run(marked(job, images), results)
    return masked_again(job, images, results)


def job_for_marked(job: Job) -> Job:
    """The job that blurs what marked() gives."""
    dtype = SAMPLES[job.sample]
    if not _needs_floats(job):
        return job
    floats = SAMPLES.index(np.dtype("f4"))
    return dataclasses.replace(job, sample=floats, curved_floats=dtype.kind == "u")


def marked(job: Job, images: Any) -> Array:
    """A plain (..., H, W, C) array, with a mark in place of each hidden sample."""
    values: Array = np.ma.getdata(images)
    if _needs_floats(job):
        values = values / np.float32(np.iinfo(values.dtype).max)
    mark = 0 if not _skips(job) else np.nan if values.dtype.kind == "f" else job.no_data
    return np.where(_hidden(job, images), np.array(mark, values.dtype), values)


def masked_again(job: Job, images: Any, results: Array) -> Any:
    """The blurred images with their mask. What lies under it is kept, if the dtype is."""
    hidden = _hidden(job, images)
    if results.dtype != images.dtype or not is_masked_array(images):
        return np.ma.MaskedArray(results, hidden)
    values = np.where(hidden, images.data, results).astype(results.dtype, copy=False)
    return np.ma.MaskedArray(values, hidden, fill_value=images.fill_value)


def _skips(job: Job) -> bool:
    return dict(job.values)["missing"] not in ("zero", 0)


def _needs_floats(job: Job) -> bool:
    """An image may use every integer, which leaves none for a mark."""
    return SAMPLES[job.sample].kind != "f" and job.no_data is None and _skips(job)


def _hidden(job: Job, images: Any) -> Array:
    """The library takes some pixels to be missing only as a whole."""
    hidden: Array = np.ma.getmaskarray(images)
    is_rgb8 = job.channels == 3 and SAMPLES[job.sample] == np.uint8
    if _skips(job) and (job.alpha or (is_rgb8 and job.no_data is not None)):
        return np.repeat(hidden.any(axis=-1, keepdims=True), job.channels, axis=-1)
    return hidden.copy()
