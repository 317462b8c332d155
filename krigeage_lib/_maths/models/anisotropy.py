"""Anisotropy as a change of coordinates, after which the structure is isotropic."""

from dataclasses import dataclass

import numpy as np

from ..inputs.arrays import Array, as_number


@dataclass(frozen=True, kw_only=True)
class Anisotropy:
    r"""Geometric anisotropy: the range traces an ellipse in place of a circle.

    A lag with components :math:`h_\parallel` along the long axis and :math:`h_\perp` across it
    counts as the distance

    .. math:: h = \sqrt{h_\parallel^2 + (h_\perp / \text{ratio})^2},

    so the structure's ``scale`` is the one along the long axis.

    Parameters
    ----------
    azimuth : float
        Direction of the long axis, in degrees clockwise from north.
    ratio : float
        Short range over long range, in (0, 1].
    dip, vertical_ratio : float
        In three dimensions: the long axis's angle above the horizontal, in degrees, and the
        range along the third axis over the long range.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> kl.Anisotropy(azimuth=90, ratio=0.5).transform([[3, 0], [0, 3]]).round(9) + 0
    array([[ 3.,  0.],
           [ 0., -6.]])
    """

    azimuth: float
    ratio: float
    dip: float = 0.0
    vertical_ratio: float = 1.0

    def __post_init__(self) -> None:
        for name in ("azimuth", "dip"):
            object.__setattr__(self, name, as_number(getattr(self, name), name))
        for name in ("ratio", "vertical_ratio"):
            object.__setattr__(self, name, as_number(getattr(self, name), name, 0, strict=True))
        if self.ratio > 1:
            raise ValueError(
                f"ratio is short range / long range, so at most 1, not {self.ratio:g}. "
                f"Use ratio={1 / self.ratio:.4g}, with the azimuth of the long axis."
            )

    def transform(self, points: Array) -> Array:
        """Express points or lags, shape (..., d), in coordinates where the ellipse is a circle."""
        points = np.asarray(points, dtype=float)
        dim = points.shape[-1]
        if dim < 3 and (self.dip != 0 or self.vertical_ratio != 1):
            raise ValueError("dip and vertical_ratio need 3-D coordinates. Leave them out.")
        shrink = np.array([1, self.ratio, self.vertical_ratio])[:dim, None]
        return _project(points, _axes(self.azimuth, self.dip, dim) / shrink)

    def __repr__(self) -> str:
        text = f"azimuth={self.azimuth:.4g}, ratio={self.ratio:.4g}"
        if self.dip != 0 or self.vertical_ratio != 1:
            text += f", dip={self.dip:.4g}, vertical_ratio={self.vertical_ratio:.4g}"
        return f"Anisotropy({text})"


@dataclass(frozen=True, kw_only=True)
class ZonalAnisotropy:
    r"""Zonal anisotropy: a structure that is absent along one direction.

    Its long axis is infinite, so only the lag across it counts, :math:`h = |h_\perp|`, and
    ``scale`` is measured across. Added to another structure, it makes the sill depend on direction.

    Parameters
    ----------
    azimuth : float
        The direction along which nothing varies, in degrees clockwise from north.
    layered : bool
        In three dimensions, in place of ``azimuth``: only the vertical lag counts.

    Examples
    --------
    >>> import krigeage_lib as kl
    >>> bands = kl.Spherical(partial_sill=2, scale=5, anisotropy=kl.ZonalAnisotropy(azimuth=0))
    >>> model = kl.Spherical(partial_sill=1, scale=5) + bands
    >>> model(10, azimuth=0), model(10, azimuth=90)
    (1.0, 3.0)
    """

    azimuth: float | None = None
    layered: bool = False

    def __post_init__(self) -> None:
        if self.layered not in (True, False) or (self.azimuth is None) != self.layered:
            raise ValueError("Give ZonalAnisotropy exactly one of azimuth= and layered=True.")
        if self.azimuth is not None:
            object.__setattr__(self, "azimuth", as_number(self.azimuth, "azimuth"))

    def transform(self, points: Array) -> Array:
        """Keep, of points or lags of shape (..., d), the coordinates that count."""
        points = np.asarray(points, dtype=float)
        if self.azimuth is not None:
            return _project(points, _axes(self.azimuth, 0, points.shape[-1])[1:])
        if points.shape[-1] != 3:
            raise ValueError("layered=True needs 3-D coordinates. In 2-D, give an azimuth.")
        return points[..., 2:]


def as_anisotropy(anisotropy: object) -> Anisotropy | ZonalAnisotropy | None:
    """Refuse anything but an anisotropy or None."""
    if anisotropy is None or isinstance(anisotropy, Anisotropy | ZonalAnisotropy):
        return anisotropy
    raise TypeError(f"anisotropy must be Anisotropy(azimuth=..., ratio=...), not {anisotropy!r}.")


def _axes(azimuth: float, dip: float, dim: int) -> Array:
    """Unit vectors in rows: the long axis, the horizontal one across it, and the third."""
    if dim == 1:
        raise ValueError("Anisotropy needs 2-D or 3-D coordinates. In 1-D, leave it out.")
    angles = np.radians([azimuth, dip])
    (sin, sin_dip), (cos, cos_dip) = np.sin(angles), np.cos(angles)
    along = [sin * cos_dip, cos * cos_dip, sin_dip]
    third = [-sin * sin_dip, -cos * sin_dip, cos_dip]
    return np.array([along, [cos, -sin, 0], third])[:dim, :dim]


def _project(points: Array, axes: Array) -> Array:
    # Not a matrix product: BLAS may round equal rows differently, and equal points must stay equal.
    return (points[..., None, :] * axes).sum(axis=-1)
