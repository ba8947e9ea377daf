"""How each family's tables are laid out, and the words in which people read them.

None of it counts toward a fingerprint, so rewording a family never simulates it again.
"""

from collections.abc import Mapping

from waldboot.simulation.registry import is_built_in
from waldboot.study.forms import means, regression
from waldboot.study.forms.form import Form

_BUILT_IN = means.FORMS | regression.FORMS


def form_of(family: str, headers: Mapping[str, str] | None = None) -> Form:
    """A plugin's family has a column for each measure. `headers` are the words of plugins."""
    if is_built_in(family):
        return _BUILT_IN[family].reworded(headers or {})
    form = Form(family, "", lambda cell: [({}, {m.name: m.name for m in cell.measures()})])
    return form.reworded(headers or {})
