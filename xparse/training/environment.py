"""Telling Lightning of ranks that exist already, so that it starts none and asks no launcher."""

from pytorch_lightning.plugins.environments import ClusterEnvironment

from xparse.training.placement import Placement


class PlacedEnvironment(ClusterEnvironment):
    def __init__(self, place: Placement) -> None:
        self.place = place

    @property
    def creates_processes_externally(self) -> bool:
        return True

    @property
    def main_address(self) -> str:
        return self.place.address

    @property
    def main_port(self) -> int:
        return self.place.port

    @staticmethod
    def detect() -> bool:
        return False

    def world_size(self) -> int:
        return self.place.size

    def global_rank(self) -> int:
        return self.place.rank

    def local_rank(self) -> int:
        return self.place.local_rank

    def node_rank(self) -> int:
        return self.place.rank // self.place.per_node

    def set_world_size(self, size: int) -> None:
        """It is settled."""

    def set_global_rank(self, rank: int) -> None:
        """It is settled."""
