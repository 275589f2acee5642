"""Between Hydra's configs and the frozen settings classes."""

from dataclasses import fields, is_dataclass, replace
from pathlib import Path
from typing import Any

from hydra.core.config_store import ConfigStore
from omegaconf import DictConfig, OmegaConf

from xparse.pipeline.settings import RunSettings
from xparse.support.errors import InputError

_PACKAGE = Path(__file__).resolve().parent.parent
# Inside the package in a wheel, and beside it in a checkout.
CONFIG_DIR = (
    _PACKAGE / "configs" if (_PACKAGE / "configs").is_dir() else _PACKAGE.parent / "configs"
)


def _writable(settings: Any) -> DictConfig:
    """A typed config of the settings. OmegaConf would make frozen classes read-only."""
    config = OmegaConf.structured(settings)

    def unlock(node: Any, value: Any) -> None:
        OmegaConf.set_readonly(node, None)
        for field in fields(value):
            if is_dataclass(getattr(value, field.name)):
                unlock(node[field.name], getattr(value, field.name))

    unlock(config, settings)
    return config


def register_schema() -> None:
    ConfigStore.instance().store("schema", _writable(RunSettings()))


def to_settings(config: DictConfig) -> RunSettings:
    return _built(
        RunSettings(), OmegaConf.to_container(config, resolve=True, throw_on_missing=True), ""
    )


def _built(default: Any, values: Any, prefix: str) -> Any:
    if not is_dataclass(default):
        return values
    known = {field.name for field in fields(default)}
    if unknown := sorted(set(values) - known):  # Hydra lets `+key=value` add any key
        raise InputError(f"{prefix}{unknown[0]} is not a setting")
    built = {k: _built(getattr(default, k), v, f"{prefix}{k}.") for k, v in values.items()}
    return replace(default, **built)  # type: ignore[type-var]
