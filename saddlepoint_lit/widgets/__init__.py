"""Interactive panels for Jupyter. Each function returns one, ready to display."""

from .game import lower_bound_game
from .pivots import pivot_lab
from .scaling import scaling_lab
from .solver import solve_my_matrix
from .stepper import step_through

__all__ = ["lower_bound_game", "pivot_lab", "scaling_lab", "solve_my_matrix", "step_through"]
