"""A rigid cap on piles that shadow each other by p-multipliers: a whole pier or wharf."""

from stochpile.arrays import Array
from stochpile.methods.declaration import Outcome, Output
from stochpile.methods.group.cap.options import PierOptions
from stochpile.methods.group.cap.response import OUTPUTS, READS, cap_method, respond
from stochpile.methods.group.cap.stiffness import STIFFNESSES
from stochpile.methods.lateral import inputs
from stochpile.methods.liquefaction.weakening import weakened
from stochpile.model.problem import Problem

_OWN_OUTPUTS = (
    Output(
        "passive_resistance", "kN", "Ground's force on the cap", scaled=True, role="effect", gives_way=True
    ),
    Output("pile_multiplier", "1", "p-multiplier of each pile", along="pile", gives_way=True),
)


def _extent(problem: Problem) -> tuple[Array, Array]:
    return -problem.under_cap().pile.stickup, problem.pile.length


@cap_method(
    "group.cap",
    title="A rigid cap on p–y and t–z piles",
    options=PierOptions,
    outputs=(*OUTPUTS, *STIFFNESSES, *_OWN_OUTPUTS),
    reads=(*READS, *inputs.ALONG_THE_PILE, *inputs.GROUP, "cap"),
    extent=_extent,
    reference="Reese and Van Impe (2011); AASHTO LRFD, table 10.7.2.4-1; Duncan and Mokwa (2001); API RP 2GEO (2011)",
    valid="Any layout and rake. The tables by rows hold for spacings of 3D or more; with no multipliers, about 8D.",
    cost=5e-5,
    cost_power=1,
)
def cap(problem: Problem, options: PierOptions) -> Outcome:
    """A rigid cap with six degrees of freedom, on piles that bend as in `lateral.p_y` and settle as in `axial.t_z`.

    The loads act at the centroid of the heads, and the piles twist freely. `load` gives those in the x–z plane,
    and the options `cross_load`, `cross_moment` and `torsion` the others. `cap_rotation: held` stops all three
    rotations. `load.distributed` and `load.ground_movement` act along x on every pile.

    **Shadowing.** `table` and `multipliers` are those of `group.p_multiplier`; with neither, p is not reduced. In
    each sample the rows are counted against the load's direction. At an angle ω to x, a pile takes
    √(mx²·cos²ω + my²·sin²ω) of its multipliers along x and along y. `table: reese` multiplies a factor for each
    neighbour instead, and suits piles that stand in no rows. The piles do not interact along their axes, so a
    close group settles more than this: see `axial.equivalent_raft` and `group.mindlin`.

    **A buried `cap`.** Its faces resist by a hyperbola that reaches the passive resistance at 4 % of their
    height in the ground. In drained soil that is Rankine's, less the active pressure, times Ovesen's factor for
    the ends. In undrained soil the pressure is σ′ + su·(2 + 0.25·z/b). Where moving ground does the pushing, the
    face is rough: δ = ⅔·φ, or full adhesion. The cap's base and sides carry nothing, and it does not resist twist.

    **Stiffness.** `stiffness_matrix` is that of the linear foundation in which every spring and section has its
    secant. Unless something acts along the piles, it turns the cap's six movements into the six loads.

    A raked pile has the curves of an upright one at the same depth, across and along its axis; `pile.length`
    and `pile.stickup` stay vertical. Pile forces are in its own axes.

    Heads are pinned unless `pile.head`, `rotational_stiffness` or `fixity` says otherwise. A `fixity` becomes
    the spring that gives it to a lone pile under an equal share of the horizontal load. A pinned pile, or line
    of piles, cannot hold the cap level: the heads then share that moment, and the rotation given is theirs.

    Each pile's force at the head adds to its bending all the way down, unless `second_order` is false. It also
    sets the plastic moment of steel and the cracking of reinforced concrete.
    `axial_stiffness` puts a linear spring in place of the t–z springs. Ground with no strength to build those
    from gives a column of stiffness EA/L, and a warning.

    Where layout and loads are symmetric about the x axis, the cap stays in that plane, and sway across it is
    not checked. Otherwise each pile is solved in two planes that follow its own movement. That is exact for a
    pile that bends in one plane, whichever it is; bending across that plane meets the springs' tangent
    stiffness, which errs on the soft side. A `ground_slope` then weakens the ground in every direction.

    A sample is `collapsed` when a pile buckles, when the cap's equilibrium is unstable, or when there is none
    before a head has moved by the pile's whole length. Hinges form only in a nonlinear section, not from
    `yield_moment` alone. Profiles are those of the first pile, towards x.
    """
    problem = weakened(problem.under_cap(), options)
    outcome = respond(problem, options)
    if problem.at_means:
        _note(problem, options)
    return outcome


def _note(problem: Problem, options: PierOptions) -> None:
    notes, group, pile = problem.notes, problem.group, problem.pile
    if not options.shadowed and group.closest_spacing() < 6 * pile.diameter:
        notes.warn(
            "Piles this close soften each other, which is left out. Give the option table, such as aashto, "
            "or try group.mindlin."
        )
    if options.multipliers:
        rows = max(group.row_numbers(pile.diameter).max() + 1, group.count * options.out_of_plane)
        if len(options.multipliers) > rows:
            notes.warn("There are more multipliers than rows; the rest are ignored.")
    elif options.table and group.factor is None:
        notes.assume(f"p-multipliers from the table {options.table}.")
    if not problem.has("cap"):
        return
    inputs.count_as_read(problem, "cap.width", "cap.length", "cap.thickness", "cap.passive_scale")
    if -pile.stickup <= pile.bed:
        notes.assume("Where the cap stands clear of the ground, it has no passive resistance.")
    else:
        notes.assume("The ground around the cap stays in place, and its passive resistance counts.")
