import pytest
import torch
from helpers.oracles import all_trees

from xparse.trees import elimination
from xparse.trees.matrix_tree import log_partition, marginals


def brute_force(scores):
    n = len(scores)
    scores = scores.clone().requires_grad_()
    log_z = scores[torch.arange(n), torch.tensor(all_trees(n))].sum(1).logsumexp(0)
    return log_z.detach(), torch.autograd.grad(log_z, scores)[0]


@pytest.mark.parametrize("scale", [1, 50, 1e4])
@pytest.mark.parametrize("masked", [False, True])
def test_partition_and_marginals_match_brute_force(scale, masked):
    torch.manual_seed(0)
    lengths = torch.tensor([5, 1, 2, 3, 4, 5, 5])
    mask = torch.arange(5) < lengths[:, None]
    scores = torch.randn(7, 5, 6, dtype=torch.float64) * scale
    if masked:
        forbidden = torch.rand(scores.shape) < 0.5
        forbidden[:, torch.arange(5), torch.arange(5)] = False  # one chain stays possible
        scores[forbidden] = -torch.inf
    scores[~mask] = torch.nan
    scores.requires_grad_()
    log_z = log_partition(scores, mask)
    log_z.sum().backward()
    probabilities = marginals(scores, mask)
    with_numpy = torch.from_numpy(elimination.marginals(scores.detach().numpy(), mask.numpy()))
    torch.testing.assert_close(with_numpy, probabilities.float())
    for index, n in enumerate(lengths.tolist()):
        expected_z, expected = brute_force(scores[index, :n, : n + 1].detach())
        padded = torch.nn.functional.pad(expected, (0, 5 - n, 0, 5 - n))
        torch.testing.assert_close(log_z[index], expected_z, atol=1e-6, rtol=1e-9)
        torch.testing.assert_close(probabilities[index], padded, atol=1e-6, rtol=0)
        torch.testing.assert_close(scores.grad[index], padded, atol=1e-6, rtol=0)


@pytest.mark.parametrize("scale", [1e3, 1e30])
def test_long_sentences_with_extreme_scores_stay_normalized(scale):
    torch.manual_seed(1)
    scores, mask = torch.randn(2, 60, 61) * scale, torch.ones(2, 60, dtype=torch.bool)
    probabilities = marginals(scores, mask)
    assert log_partition(scores, mask).isfinite().all()
    torch.testing.assert_close(probabilities.sum(2), torch.ones(2, 60), atol=1e-4, rtol=0)
    torch.testing.assert_close(probabilities[..., 0].sum(1), torch.ones(2), atol=1e-4, rtol=0)
