"""UD's own validator, as an oracle."""

import io

from udtools import Validator


def complaints(text, level=3):
    """Its errors and warnings about this CoNLL-U."""
    validator = Validator(lang="ud", level=level, output=None)
    return validator.validate_file_handle(io.StringIO(text)).error_tracker


def syntax_errors(trees):
    """For each tree, the names of the rules of syntax that it breaks."""
    text = "".join(tree.with_identity(str(n)).to_conllu() for n, tree in enumerate(trees))
    found = [set() for _ in trees]
    for each in complaints(text):
        if each.is_error() and each.testclass.name == "SYNTAX":
            found[int(each.sentid)].add(each.testid)
    return found
