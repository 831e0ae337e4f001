"""Brings a raster image into a form that PDF/A and every browser show alike: 8 bits, in sRGB."""

from collections.abc import Sequence
from contextlib import suppress
from io import BytesIO
from warnings import catch_warnings

from PIL import Image, ImageFile, ImageOps

from railcst.errors import InputError

# Office files are often misnamed, so a few more formats are read than a logo's name may promise.
_FORMATS = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP")
_EIGHT_BIT = ("1", "L", "LA", "P", "PA", "RGB", "RGBA", "CMYK")
_LONGEST_SIDE = 2000  # pixels: 300 dpi across a page
_PNG_DEPTH = 24  # where the header holds the bits per sample


def printable(content: bytes) -> tuple[str, bytes]:
    """The media type and the bytes. An image that needs no change keeps its own.

    An error's text lacks its subject, which the caller knows.
    """
    try:
        image = _read_whole(content)
        is_photo, profile = image.format in ("JPEG", "MPO"), _foreign_profile(image)
        media_type = "image/jpeg" if is_photo else "image/png"
        if not profile and _is_plain(image):
            return media_type, content
        if image.format == "PNG":
            _rescale_transparent_colour(image, content[_PNG_DEPTH])
        converted = _in_srgb(_in_eight_bits(ImageOps.exif_transpose(image)), profile)
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise InputError.of(
            "has too many pixels.", f"Save it at most {_LONGEST_SIDE} pixels wide"
        ) from None
    except InputError:
        raise
    except (OSError, SyntaxError, ValueError):
        raise InputError.of(
            "is damaged, or is no image.", "Save it again as PNG, JPEG or SVG"
        ) from None
    converted.thumbnail((_LONGEST_SIDE, _LONGEST_SIDE), Image.Resampling.LANCZOS)
    converted.info.clear()
    saved = BytesIO()
    converted.save(saved, "JPEG" if is_photo else "PNG", quality=95, subsampling=0)
    return media_type, saved.getvalue()


def as_placed(content: bytes, cut: Sequence[float], flip: Sequence[bool], degrees: float) -> bytes:
    """What an author has cut off is gone. `cut` has the shares at left, top, right and bottom."""
    if not (any(cut) or any(flip) or degrees):
        return content
    media_type, content = printable(content)
    image: Image.Image = ImageOps.exif_transpose(_read_whole(content))
    (across, down), (left, top, right, bottom) = image.size, cut
    image = image.convert("RGBA" if degrees % 90 or image.has_transparency_data else "RGB")
    image = image.crop((across * left, down * top, across * (1 - right), down * (1 - bottom)))
    image = ImageOps.mirror(image) if flip[0] else image
    image = ImageOps.flip(image) if flip[1] else image
    image.info.clear()
    saved = BytesIO()
    image = image.rotate(-degrees, Image.Resampling.BICUBIC, expand=True)
    is_photo = media_type == "image/jpeg" and image.mode == "RGB"
    image.save(saved, "JPEG" if is_photo else "PNG", quality=95, subsampling=0)
    return saved.getvalue()


def _read_whole(content: bytes) -> Image.Image:
    with catch_warnings(action="error", category=Image.DecompressionBombWarning):
        image = Image.open(BytesIO(content), formats=_FORMATS)
    # WeasyPrint switches this on, and would print half a logo.
    lenient, ImageFile.LOAD_TRUNCATED_IMAGES = ImageFile.LOAD_TRUNCATED_IMAGES, False
    try:
        image.load()
    finally:
        ImageFile.LOAD_TRUNCATED_IMAGES = lenient
    return image


def _is_plain(image: Image.Image) -> bool:
    return (
        image.format in ("PNG", "JPEG")
        and image.mode in ("1", "L", "LA", "P", "RGB", "RGBA")
        and (image.mode == "P" or "transparency" not in image.info)
        and max(image.size) <= _LONGEST_SIDE
        and not getattr(image, "is_animated", False)
    )


def _rescale_transparent_colour(image: Image.Image, depth: int) -> None:
    """Pillow brings most samples to 8 bits, but not the colour that stands for transparent."""
    colour = image.info.get("transparency")
    if colour is not None and image.mode == "RGB" and depth == 16:
        image.info["transparency"] = tuple(sample >> 8 for sample in colour)
    elif colour is not None and image.mode == "L" and colour < 2**depth:
        image.info["transparency"] = colour * 255 // (2**depth - 1)


def _in_eight_bits(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I;16"):
        # A plain conversion would cut off at 255, and leave a white page.
        samples = image.convert("I")
        grey = samples.point([(level + 128) // 257 for level in range(2**16)], "L")
        if (clear := image.info.get("transparency")) is not None:
            grey.putalpha(samples.point([255 * (level != clear) for level in range(2**16)], "L"))
        return grey
    if image.mode not in _EIGHT_BIT:
        raise InputError.of(
            f"has colours of a kind that cannot be converted ({image.mode}).",
            "Save it as PNG in RGB",
        )
    if image.mode == "CMYK":
        return image
    base = "L" if image.mode in ("1", "L", "LA") else "RGB"
    return image.convert(base + "A" * image.has_transparency_data)


def _foreign_profile(image: Image.Image) -> bytes | None:
    """The embedded colour profile, unless it is sRGB, which the PDF assumes, or unreadable."""
    if profile := image.info.get("icc_profile"):
        from PIL import ImageCms

        with suppress(ImageCms.PyCMSError):
            if not ImageCms.getProfileDescription(BytesIO(profile)).startswith("sRGB"):
                return bytes(profile)
    return None


def _in_srgb(image: Image.Image, profile: bytes | None) -> Image.Image:
    if profile:
        from PIL import ImageCms

        colours, srgb = image.convert(image.mode.removesuffix("A")), ImageCms.createProfile("sRGB")
        # A profile that does not fit the image is ignored, as browsers do.
        with suppress(ImageCms.PyCMSError):
            converted = ImageCms.profileToProfile(colours, BytesIO(profile), srgb, outputMode="RGB")
            assert converted
            if image.mode.endswith("A"):
                converted.putalpha(image.getchannel("A"))
            return converted
    if image.mode == "CMYK":
        raise InputError.of(
            "is in CMYK, which the PDF cannot hold, and has no colour profile by which to "
            "convert it.",
            "Save it in RGB",
        )
    return image
