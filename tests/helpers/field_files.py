"""Pieces of ELAN and FLEx files."""


def elan(*tiers):
    """Each tier is its name, its parent, its constraint, and the values under each parent's."""
    text, ids = '<TIME_SLOT TIME_SLOT_ID="t" TIME_VALUE="5"/>', {"": [""]}
    for name, parent, constraint, *groups in tiers:
        text += f'<TIER TIER_ID="{name}" LINGUISTIC_TYPE_REF="k{len(ids)}" PARENT_REF="{parent}"'
        text, ids[name] = text + ' PARTICIPANT="Bo">', []
        for above, values in zip(ids[parent], groups, strict=True):
            for value in values.split("|"):
                ids[name].append(own := f"{name}{len(ids[name])}")
                link = f'ANNOTATION_REF="{above}"' if above else 'TIME_SLOT_REF1="t"'
                text += f'<ANNOTATION><A ANNOTATION_ID="{own}" {link}><ANNOTATION_VALUE>{value}'
                text += "</ANNOTATION_VALUE></A></ANNOTATION>"
        text += f'</TIER><LINGUISTIC_TYPE LINGUISTIC_TYPE_ID="k{len(ids) - 1}"'
        text += f' CONSTRAINTS="Symbolic_{constraint}"/>'
    return f"<ANNOTATION_DOCUMENT>{text}</ANNOTATION_DOCUMENT>"


def item(kind, text):
    language = "en" if kind in ("gls", "msa") else "xx"
    return f'<item type="{kind}" lang="{language}">{text}</item>'


def morph(kind, *texts):
    items = "".join(map(item, ("txt", "cf", "gls", "msa"), texts))
    return f'<morph type="{kind}">{items}</morph>'
