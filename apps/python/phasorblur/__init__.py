"""Fast 2-D convolution of NumPy and Dask arrays: lens blur, apertures and measured kernels."""

from . import _core
from ._blur import blur
from ._design import design
from ._focus import focus
from ._kernel import Kernel
from ._stream import Stream
from ._tuning import tune
from ._video import VideoFilter

__all__ = ["Kernel", "Stream", "VideoFilter", "blur", "design", "focus", "tune"]
__version__ = _core.version()

# Pickles and tracebacks name the public module, so the private modules are free to move.
Kernel.__module__ = Stream.__module__ = VideoFilter.__module__ = __name__
