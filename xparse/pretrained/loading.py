"""Getting a model and its tokenizer out of `transformers`, cut down to the layers in use."""

import logging
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import torch
from torch import nn

from xparse.pretrained.hub_cache import cached_encoder, cached_snapshot
from xparse.pretrained.origin import split_revision, unloadable
from xparse.support.errors import InputError

log = logging.getLogger(__name__)

# Under this key an export's config.json names the norm that left with the top layers.
_DROPPED_NORM = "xparse_dropped_norm"


def _place(name: str, cached: Callable[[str, str | None], Path | None]) -> tuple[str, str | None]:
    """A folder and no revision, where the hub's cache has one, so that the hub is not asked."""
    place, revision = split_revision(name)
    folder = None if Path(name).is_dir() else cached(place, revision)
    return (str(folder), None) if folder else (place, revision)


def load_config(name: str) -> Any:
    from transformers import AutoConfig

    place, revision = _place(name, partial(cached_snapshot, file="config.json"))
    try:
        config = AutoConfig.from_pretrained(place, revision=revision, trust_remote_code=False)
    except (OSError, ValueError) as error:
        raise unloadable(name, error) from None
    if not isinstance(getattr(config, "num_hidden_layers", None), int):
        raise InputError(f"a {config.model_type} model is not one stack of text layers", name)
    return config


def pretrained(name: str, config: Any, layers: Sequence[int], final_norm: bool) -> tuple[Any, Any]:
    """The model up to the highest of the layers, and its tokenizer."""
    from transformers import AutoModel, AutoTokenizer

    # ALBERT shares its layers in groups, which a lower count would regroup.
    is_cut = getattr(config, "num_hidden_groups", 1) == 1 and max(layers) < config.num_hidden_layers
    if is_cut:
        config.num_hidden_layers = max(layers)
        if getattr(config, "layer_types", None):
            config.layer_types = config.layer_types[: max(layers)]
    _choose_adapter(name, config)
    place, revision = _place(name, cached_encoder)
    trusting = {"revision": revision, "trust_remote_code": False}
    try:
        with _quietly(), torch.random.fork_rng([]):
            # On a GPU, kernels would be fetched from the hub as code, and run.
            model = AutoModel.from_pretrained(
                place, config=config, dtype=torch.float32, use_kernels=False, **trusting
            )
            tokenizer = AutoTokenizer.from_pretrained(place, **trusting)
    except (OSError, ValueError, ImportError) as error:
        raise unloadable(name, error) from None
    model = _encoder_of(model)
    last = _try_out(name, model, tokenizer, layers)
    is_in_a_layer = any(part.isdigit() for part in last.split("."))
    is_norm = "Norm" in type(model.get_submodule(last)).__name__
    if is_cut and is_norm and not is_in_a_layer and not final_norm:
        # It was learned for the top layer, and would be applied to the one that is now on top.
        setattr(model.config, _DROPPED_NORM, last)
        _drop(model, last)
    return model, tokenizer


def without_weights(folder: Path) -> tuple[Any, Any]:
    """The model and tokenizer that an export describes."""
    from transformers import AutoModel, AutoTokenizer
    from transformers.initialization import no_init_weights

    config = load_config(str(folder))
    with no_init_weights():
        model = AutoModel.from_config(config, dtype=torch.float32, trust_remote_code=False)
    model.use_kernels = False  # `from_config` takes no such argument
    model = _encoder_of(model)
    if norm := getattr(config, _DROPPED_NORM, None):
        _drop(model, norm)
    tokenizer = AutoTokenizer.from_pretrained(
        folder, trust_remote_code=False, local_files_only=True
    )
    return model, tokenizer


@contextmanager
def _quietly() -> Iterator[None]:
    """The dropped layers would be reported."""
    from transformers.utils import logging as hub_logging

    hub_logging.disable_progress_bar()
    verbosity = hub_logging.get_verbosity()
    hub_logging.set_verbosity_error()
    try:
        yield
    finally:
        hub_logging.set_verbosity(verbosity)


def _choose_adapter(name: str, config: Any) -> None:
    """X-MOD has an adapter for each language, and does not run until one is named."""
    if getattr(config, "default_language", "") is None and getattr(config, "languages", None):
        config.default_language = next(iter(config.languages))
        log.warning(
            "%s reads every language through its adapter for %s; for another, set"
            " default_language in the config.json of a copy",
            *(name, config.default_language),
        )


def _encoder_of(model: Any) -> Any:
    """Without a decoder or a pooler: DDP refuses parameters that get no gradient."""
    model = model.get_encoder() if model.config.is_encoder_decoder else model
    if getattr(model, "pooler", None) is not None:
        model.pooler = None
    # Under mixed precision, X-MOD fails to store its adapters' output among its own states.
    for part in model.modules():
        if type(part).__name__ == "XmodAdapter":
            part.register_forward_hook(lambda _, given, result: result.to(given[0].dtype))
    return model


def _drop(model: Any, module_name: str) -> None:
    owner, _, attribute = module_name.rpartition(".")
    setattr(model.get_submodule(owner), attribute, nn.Identity())


def _try_out(name: str, model: Any, tokenizer: Any, layers: Sequence[int]) -> str:
    """Refuse a model that gives no vector for each piece. Return the last module with weights."""
    ids = torch.tensor([tokenizer("a b c d e f g h")["input_ids"]])
    names = {part: n for n, part in model.named_modules() if list(part.parameters(recurse=False))}
    called = [""]
    with ExitStack() as hooks, torch.no_grad(), _quietly():
        for part in names:
            hooks.enter_context(part.register_forward_hook(lambda m, *_: called.append(names[m])))
        try:
            mask = torch.ones_like(ids, dtype=torch.bool)
            states = model(input_ids=ids, attention_mask=mask, output_hidden_states=True)
            shapes = {states.hidden_states[layer].shape[:2] for layer in layers}
        except (ValueError, TypeError, RuntimeError, IndexError, AttributeError) as error:
            raise unloadable(name, error) from None
    if shapes != {ids.shape}:
        raise InputError(
            f"a {model.config.model_type} model shortens the text in its inner layers, so they have"
            " no vector for each word; choose an encoder such as XLM-R or mDeBERTa",
            name,
        )
    return called[-1]
