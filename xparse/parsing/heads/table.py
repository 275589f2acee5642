"""The heads by their columns. Training, decoding, growing and the export all go by this table."""

from xparse.parsing.heads.base import Head
from xparse.parsing.heads.features import FeatureHead
from xparse.parsing.heads.labels import LabelHead
from xparse.parsing.heads.tags import TagHead

HEADS: dict[str, Head] = {head.name: head for head in (LabelHead(), TagHead(), FeatureHead())}
