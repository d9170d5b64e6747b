# Each public name is listed here and nowhere else. __init__.py reads this file when one is used.

from . import bokeh as bokeh, color as color, holoviews as holoviews, plot as plot
from ._catalog.custom import design as design, equalize as equalize
from ._catalog.editing import (
    bake_norm as bake_norm,
    crop_cmap as crop_cmap,
    join_cmaps as join_cmaps,
)
from ._catalog.lookup import (
    MapInfo as MapInfo,
    cm as cm,
    get_cmap as get_cmap,
    info as info,
    list_cmaps as list_cmaps,
    palette as palette,
)
from ._catalog.optimized import optimize_cmap as optimize_cmap
from ._catalog.registration import register as register
from ._choice.colors import ColorChoice as ColorChoice, auto_colors as auto_colors
from ._design.basis import ternary_basis as ternary_basis
from ._evaluate.audit import Audit as Audit, audit as audit
from ._evaluate.drape import audit_drape as audit_drape
from ._evaluate.figures import audit_figure as audit_figure
from ._evaluate.findings import Finding as Finding
from ._evaluate.images import audit_image as audit_image
from ._evaluate.patterns import circle_sine_ramp as circle_sine_ramp, sine_ramp as sine_ramp
from ._evaluate.spectra import power_law_noise as power_law_noise, spectral_slope as spectral_slope
from ._evaluate.vision import simulate_cvd as simulate_cvd
from ._formats.files import (
    read_cmap as read_cmap,
    read_scale as read_scale,
    write_cmap as write_cmap,
)
from ._norms.cyclic import CyclicNorm as CyclicNorm, cyclic_norm as cyclic_norm
from ._norms.diverging import DivergingNorm as DivergingNorm, diverging_norm as diverging_norm
from ._norms.equalized import EqualizedNorm as EqualizedNorm, equalized_norm as equalized_norm
from ._pipeline.horizon import openness as openness, sky_view as sky_view
from ._pipeline.images import (
    auto_exaggeration as auto_exaggeration,
    colorize as colorize,
    hillshade as hillshade,
    shade_relief as shade_relief,
    ternary as ternary,
)
from ._pipeline.ternary import TERNARY_BASIS as TERNARY_BASIS
from ._recover.functions import (
    recolor as recolor,
    recolor_pdf as recolor_pdf,
    recover as recover,
    recover_all as recover_all,
)
from ._recover.result import Recovery as Recovery

__version__: str
