"""What the library finds in maps: in one image's, or in a video's from frame to frame."""

from . import _core
from ._arguments import whole
from ._arrays import Array
from ._maps import MASK, NO_RANGE, Map, Maps
from ._warnings import warn

Pair = tuple[int, int]

# In the order of the library's MapDoubts.
_DOUBTS = (
    "the mask's greatest value is far from white; if it should be white, give map_range",
    (
        "the map blurs almost nothing; try invert_map or map_range. A network's relative depth "
        "is a disparity with invert_map"
    ),
    "of the map and the image, one is tall and the other wide; the map is stretched to fit",
)
_MATTE_DOUBTS = (
    "the mask's greatest value is far from white; if it should be white, scale it first",
    None,
    _DOUBTS[2],
)


def survey(maps: Maps, image: Pair) -> Map:
    """The map to plan for, in an image of this width and height. Warns of one in doubt."""
    asked = maps.asked
    if asked.matte is not None and maps.subject is not None:
        mask, doubts = _look(_mask_of(asked), maps.subject, image, radius=0)
        _warn_of(doubts, _MATTE_DOUBTS)
        asked = asked._replace(matte=asked.matte._replace(scale=mask.scale))
    subject = maps.subject if maps.focuses_on_subject else None
    pixel = _pixel_of(maps, image)
    found, doubts = _look(asked, maps.values, image, maps.radius or 0, pixel, subject)
    _warn_of(doubts, _DOUBTS)
    # A mask's plan does not depend on its extremes, and so serves the next mask too.
    return found._replace(extremes=NO_RANGE) if found.kind == MASK else found


class Follower:
    """Surveys a video's maps. Their range and scale move as the library's FocusMap::follow says."""

    def __init__(self) -> None:
        self._meaning: object = None
        self._map: Map | None = None
        self._matte: Map | None = None
        self._probed: Pair | None = None  # The pixel whose value is the focus.

    def follow(self, maps: Maps, image: Pair) -> Map:
        """The map to plan for in the next frame."""
        asked = maps.asked
        meaning = (image, asked._replace(focus=0, lens=(), lens_model=0, sharp_zone=0))
        if meaning != self._meaning:
            self._meaning, self._map, self._matte, self._probed = meaning, None, None, None
        if asked.matte is not None and maps.subject is not None:
            self._matte = _followed(self._matte, _look(_mask_of(asked), maps.subject, image)[0])
            asked = asked._replace(matte=asked.matte._replace(scale=self._matte.scale))

        last, pixel = self._map, _pixel_of(maps, image)
        probe = None if pixel == self._probed else pixel
        subject = maps.subject if maps.focuses_on_subject else None
        radius = (maps.radius or 0) if last is None else None
        try:
            found, doubts = _look(asked, maps.values, image, radius, probe, subject)
        except ValueError:
            # There are only holes. The stream reports any other fault again.
            if last is None:
                raise
            found = asked._replace(extremes=NO_RANGE)
            holds_focus = pixel is not None or subject is not None
        else:
            # The mask of an empty room is far from white, and is right.
            _warn_of(doubts, (None, *_DOUBTS[1:]))
            holds_focus = pixel is not None and probe is None
            self._probed = pixel
        if holds_focus and last is not None:
            found = found._replace(focus=last.focus)
        self._map = _followed(last, found)
        return self._map


def _followed(last: Map | None, found: Map) -> Map:
    if last is None:
        return found
    extremes, scale = _core.follow_map(last, found)
    return found._replace(extremes=extremes, scale=scale)


def _look(
    asked: Map,
    values: Array,
    image: Pair,
    radius: float | None = None,
    pixel: Pair | None = None,
    subject: Array | None = None,
) -> tuple[Map, tuple[bool, ...]]:
    """With no radius there are no doubts."""
    extremes, scale, focus, doubts = _core.survey_map(asked, values, image, pixel, radius, subject)
    return asked._replace(extremes=extremes, scale=scale, focus=focus), doubts


def _warn_of(doubts: tuple[bool, ...], messages: tuple[str | None, ...]) -> None:
    for doubt, message in zip(doubts, messages, strict=True):
        if doubt and message:
            warn(message)


def _mask_of(asked: Map) -> Map:
    assert asked.matte is not None
    return Map(MASK, asked.matte.size, asked.matte.sample)


def _pixel_of(maps: Maps, image: Pair) -> Pair | None:
    if maps.focus_at is None:
        return None
    x = whole("focus_at's x", maps.focus_at[0], 0, image[0] - 1)
    return x, whole("focus_at's y", maps.focus_at[1], 0, image[1] - 1)
