"""The heads by their columns. Training, decoding, growing and the export all go by this table."""

from xparse.model.heads.base import Head
from xparse.model.heads.features import FeatureHead
from xparse.model.heads.labels import LabelHead
from xparse.model.heads.tags import TagHead

HEADS: dict[str, Head] = {head.name: head for head in (LabelHead(), TagHead(), FeatureHead())}
