"""The settings of a method, with scikit-learn's protocol but with no need of scikit-learn."""

import copy
import inspect
from typing import Any, Self


class Estimator:
    """An object whose settings are its constructor's arguments, each kept under its own name."""

    _estimator_type = "regressor"

    @classmethod
    def _setting_names(cls) -> list[str]:
        parameters = inspect.signature(cls).parameters.values()
        return [p.name for p in parameters if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)]

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        """Return the settings; with ``deep``, also those of an inner method, as ``kriging__model``.

        Examples
        --------
        >>> import krigeage_lib as kl
        >>> kl.TrendSurface(degree=2).get_params()
        {'degree': 2}
        """
        settings = {name: getattr(self, name) for name in self._setting_names()}
        for name, inner in list(settings.items()):
            if deep and isinstance(inner, Estimator):
                settings |= {f"{name}__{key}": value for key, value in inner.get_params().items()}
        return settings

    def set_params(self, **changes: Any) -> Self:
        """Change settings, checked as the constructor checks them. Then fit again.

        Examples
        --------
        >>> import krigeage_lib as kl
        >>> kl.TrendSurface(degree=2).set_params(degree=1)
        TrendSurface(degree=1)
        """
        if not changes:
            return self
        settings = self.get_params(deep=False)
        nested: dict[str, dict[str, Any]] = {}
        for key, value in changes.items():
            name, _, rest = key.partition("__")
            if name not in settings or (rest and not isinstance(settings[name], Estimator)):
                known = list(self.get_params())
                raise ValueError(f"{type(self).__name__} has no setting {key!r}. It has {known}.")
            if rest:
                nested.setdefault(name, {})[rest] = value
            else:
                settings[name] = value
        for name, inner in nested.items():
            settings[name] = copy.copy(settings[name]).set_params(**inner)
        self.__dict__ = vars(type(self)(**settings))
        return self

    def __sklearn_clone__(self) -> Self:
        return type(self)(**self.get_params(deep=False))

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import RegressorTags, Tags, TargetTags  # only scikit-learn calls this

        return Tags("regressor", TargetTags(required=True), regressor_tags=RegressorTags())
