import pytest
import torch
from helpers.builders import tree
from helpers.oracles import all_trees
from helpers.quick import settings

from xparse.corpus.supervision import Supervision
from xparse.model.inputs import collate, encode_targets, on_device
from xparse.model.losses import parser_loss, tree_crf
from xparse.training.building import new_parser
from xparse.training.training_set import Inventory, TrainingSet

N = 4
TREES = torch.tensor(all_trees(N))
EVERY_WORD = torch.ones(1, N, dtype=torch.bool)


def tree_log_probabilities(scores):
    return scores[0, torch.arange(N), TREES].sum(1).log_softmax(0)


def assert_same_loss(loss, expected, arcs):
    torch.testing.assert_close(loss.double(), expected, atol=1e-5, rtol=1e-5)
    gradients = [torch.autograd.grad(value, arcs)[0] for value in (loss, expected)]
    torch.testing.assert_close(*gradients, atol=1e-5, rtol=1e-5)


@pytest.mark.parametrize("seed", range(12))
def test_partial_crf_sums_over_the_trees_that_agree(seed):
    torch.manual_seed(seed)
    arcs = (3 * torch.randn(1, N, N + 1, dtype=torch.float64)).requires_grad_()
    gold, known = TREES[torch.randint(len(TREES), ())], torch.rand(N) < 0.6
    heads = (torch.nn.functional.one_hot(gold, N + 1) * known[:, None])[None].double()
    agreeing = ((gold == TREES) | ~known).all(1)
    expected = -tree_log_probabilities(arcs)[agreeing].logsumexp(0)
    assert_same_loss(tree_crf(arcs, heads, torch.ones(1, N), EVERY_WORD), expected, arcs)


def test_soft_crf_is_the_divergence_between_tree_distributions():
    torch.manual_seed(0)
    arcs = torch.randn(1, N, N + 1, dtype=torch.float64, requires_grad=True)
    heads = torch.randn(1, N, N + 1, dtype=torch.float64).softmax(2)
    wanted = tree_log_probabilities(heads.log())
    expected = (wanted.exp() * (wanted - tree_log_probabilities(arcs))).sum()
    assert_same_loss(tree_crf(arcs, heads, torch.ones(1, N), EVERY_WORD), expected, arcs)


FULL = Supervision.from_tree(tree("a/DET/2/det dog/NOUN/3/nsubj barks/VERB/0/root"))


def losses(examples, loss, **network):
    parser = new_parser(Inventory.of(TrainingSet([FULL])), settings(network=network))
    batch = collate(
        [
            parser.encode(e.sentence)._replace(targets=encode_targets(e, parser.vocabulary))
            for e in examples
        ]
    )
    return parser.network, batch, lambda net, b: parser_loss(net, net(b), b, loss)


@pytest.mark.parametrize("loss", ["head", "crf"])
def test_what_is_unknown_adds_no_loss(loss):
    unknown = Supervision.from_tree(tree("we know nothing at all"))
    values = []
    for examples in ([FULL], [FULL, unknown, FULL.scaled(0)]):
        network, batch, compute = losses(examples, loss)
        values.append(compute(network.eval(), batch).item())
    assert values[0] > 0
    assert values[1] == pytest.approx(values[0], rel=1e-5)


@pytest.mark.parametrize("loss", ["head", "crf"])
def test_a_bf16_step_is_finite_even_with_two_roots(loss):
    two_roots = Supervision.from_tree(tree("yes/DET/0/root no/NOUN/0/root"))
    network, batch, compute = losses([FULL, two_roots], loss)
    with torch.autocast("cpu", torch.bfloat16):
        value = compute(network, batch)
    value.backward()
    assert 0 < value.item() < 100
    assert all(parameter.grad.isfinite().all() for parameter in network.parameters())


class StrayTensors(torch.utils._python_dispatch.TorchDispatchMode):
    """Records operations that touch a CPU tensor other than a scalar."""

    def __init__(self):
        super().__init__()
        self.operations = []

    def __torch_dispatch__(self, operation, types, args=(), kwargs=None):
        result = operation(*args, **kwargs or {})
        tensors = filter(torch.is_tensor, torch.utils._pytree.tree_leaves((args, result)))
        if any(
            tensor.device.type == "cpu" and tensor.ndim and tensor.numel() for tensor in tensors
        ):
            self.operations.append(operation)
        return result


@pytest.mark.parametrize("loss", ["head", "crf"])
def test_a_step_on_another_device_makes_no_cpu_tensor(loss):
    """The meta device also refuses `.item()` and data-dependent shapes, which wait for the host."""
    network, batch, compute = losses([FULL], loss, projected_features=True)
    network, batch = network.to("meta"), on_device(batch, "meta")
    with StrayTensors() as stray:
        compute(network, batch).backward()
    assert stray.operations == []
    with StrayTensors() as stray:
        torch.arange(3)
    assert stray.operations
