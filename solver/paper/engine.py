"""AG-MaxHorario, Algorithm 1. Comments give its line numbers."""

import random
from functools import partial
from typing import NamedTuple

import numpy as np

from solver.grades.arrays import HOUR, TICKS
from solver.grades.grader import Graded
from solver.jit import Array, new_generator
from solver.model import Resource
from solver.paper import operators, permutations
from solver.paper.grasp import grasp_grades, new_workspace
from solver.paper.population import build_at_random
from solver.result import Stage
from solver.rules.domains import domains_of
from solver.rules.grade_rules import seats_taken
from solver.run import Run
from solver.search.encoding.timetables import Encoded, Encoding
from solver.search.stages.first_timetable import first_timetable
from solver.search.thread_state import new_state, timetable_in
from solver.settings import Crossover
from solver.text import Message, gettext_noop

_OPERATORS = {
    Crossover.CX: permutations.CX,
    Crossover.OX: permutations.OX,
    Crossover.PMX: permutations.PMX,
}
_BUILD_TRIES = 200
_GRASP_WORK = 2_000_000
"""Roughly how many options GRASP may try between two looks at the clock."""

BORROWED = gettext_noop(
    "The data is too tight for the paper's random construction, so the first population was built "
    "by the default engine's."
)
_SEATED = gettext_noop(
    "GRASP knows nothing of seats, so the grades were shared out by the exact method."
)


class Individual(NamedTuple):
    """A feasible timetable. Its fitness is its student-hours."""

    fitness: int
    genes: Encoded
    taken: Array
    """GRASP's grades, by which it earned that fitness."""


def evolve(run: Run) -> None:
    """Leave the genetic algorithm's fittest timetable in the run."""
    Evolution(run).evolve()


class Evolution:
    """One run of the algorithm, on one thread. A step of its budget is one fitness evaluation."""

    def __init__(self, run: Run) -> None:
        self.run, self.parameters = run, run.settings.paper
        problem, seed, chosen = run.problem, run.settings.seed, self.parameters
        self.encoding = Encoding(domains_of(problem))
        self.model, self.packed = self.encoding.model, run.grader.packed
        self.state = new_state(self.model, seed, 0)
        numbers = self.encoding.resource_numbers
        cohorts = [numbers[Resource.cohort(cohort)] for cohort in problem.offerings_by_cohort]
        blocks = problem.week.lessons(problem.week.all_slots)
        self.layers = operators.new_layers(self.model, blocks, cohorts)
        grasp = chosen.grasp_stale_iterations, chosen.grasp_neighbours, chosen.grasp_alpha_percent
        self.workspace = new_workspace(self.packed.demand, grasp, new_generator(seed, 1))
        self.dice = random.Random(seed)
        self._borrowing = False

    def evolve(self) -> None:
        run, parameters = self.run, self.parameters
        population = self._first_population()  # 1
        if not population:
            return
        run.stage = Stage.HOURS
        crossings = round(parameters.crossover_percent * parameters.population / 100)  # 2
        best, stale = population[0].fitness, 0  # 3, 4
        while stale < parameters.stale_generations and not self._is_over():  # 5, 22
            population += self._children(population, crossings)  # 6-8
            population += self._mutants(population)  # 9-12
            population = self._fittest(population)  # 15
            stale += 1  # 16-21
            if population[0].fitness > best:
                best, stale = population[0].fitness, 0
        self._deliver(population[0])  # 23

    def _children(self, population: list[Individual], crossings: int) -> list[Individual]:
        """Cross some couples. Each has two children, less those that cannot be made feasible."""
        couples = [
            (self._tournament(population), self._tournament(population)) for _ in range(crossings)
        ]
        children = []
        for one, other in couples:
            children += [self._cross(one, other), self._cross(other, one)]
        return [child for child in children if child]

    def _mutants(self, population: list[Individual]) -> list[Individual]:
        percent = self.parameters.mutation_percent
        chosen = [one for one in population if self.dice.random() * 100 < percent]
        return [mutant for mutant in map(self._mutate, chosen) if mutant]

    def _is_over(self) -> bool:
        self.run.report()
        return self.run.budget.used >= (0.9 if self.run.grader.scarce else 1)

    def _fittest(self, population: list[Individual]) -> list[Individual]:
        """The survivors, the fittest first. Of two equally fit, the younger comes first."""
        weakest_first = sorted(population, key=lambda one: one.fitness)
        return weakest_first[::-1][: self.parameters.population]

    def _first_population(self) -> list[Individual]:
        population: list[Individual] = []
        while len(population) < self.parameters.population and not (population and self._is_over()):
            if not self._build(len(population)):
                break
            population.append(self._evaluate())
        return self._fittest(population)

    def _build(self, number: int) -> bool:
        """Put a random feasible timetable in the state."""
        for _ in range(0 if self._borrowing else _BUILD_TRIES):
            if build_at_random(self.model, self.state, self.layers):
                return True
        genes = first_timetable(self.run, self.encoding, {}, variant=number)
        if genes:
            if not self._borrowing:
                self.run.notes.append(Message(BORROWED))
            self._borrowing = True
            operators.load_individual(self.model, self.state, genes.starts, genes.assigned)
        return genes is not None

    def _evaluate(self) -> Individual:
        """Grade the state's timetable. If time ends midway, the students left get one iteration."""
        demand, state, space = self.packed.demand, self.state, self.workspace
        taken, ticks = np.zeros(len(demand.options), np.bool_), 0
        effort = self.parameters.grasp_stale_iterations * (self.parameters.grasp_neighbours + 1)
        share = max(_GRASP_WORK // (effort * len(space.order)), 1)
        for first in range(0, len(demand.profiles), share):
            if first and self.run.budget.interrupted():
                space.parameters[["stale_iterations", "neighbours"]] = 1, 0
            end = min(first + share, len(demand.profiles))
            ticks += grasp_grades(demand, space, state.classes, taken, first, end)
        self.run.budget.steps_taken += 1
        one = Individual(ticks // TICKS, timetable_in(state), taken)
        self.run.preview(one.fitness, partial(self.encoding.decode, one.genes))
        return one

    def _tournament(self, population: list[Individual]) -> Individual:
        """The fittest of a few drawn at random. The population is in order, so it is the first."""
        size = min(self.parameters.tournament, len(population))
        return population[min(self.dice.sample(range(len(population)), size))]

    def _layer_weights(self, parent: Individual) -> list[float]:
        """How likely each layer is to be drawn, which the paper leaves open. Here it is the
        likelier, the more hours are lacked by the students who could take its classes."""
        profiles, options = self.packed.demand.profiles, self.packed.demand.options
        owner, model = options["profile"], self.model
        hours = np.bincount(owner, options["load"] * parent.taken, len(profiles))
        short = (profiles["ceiling"] // HOUR - hours) * profiles["weight"]
        hosts = model.offerings["host"][options["offering"]]
        blame = np.bincount(hosts, short[owner], len(model.resources))[self.layers.cohorts]
        return (blame + 1).tolist()

    def _cross(self, parent: Individual, mate: Individual) -> Individual | None:
        if self._is_over():
            return None
        operators.load_individual(
            self.model, self.state, parent.genes.starts, parent.genes.assigned
        )
        draws = [self.dice.expovariate(weight) for weight in self._layer_weights(parent)]
        operator = _OPERATORS[self.parameters.crossover]
        order = self.layers.cohorts[np.argsort(draws)]
        crossed = operators.crossover(
            self.model, self.state, self.layers, order, operator, mate.genes.starts
        )
        return self._evaluate() if crossed else None

    def _mutate(self, parent: Individual) -> Individual | None:
        if self._is_over():
            return None
        operators.load_individual(
            self.model, self.state, parent.genes.starts, parent.genes.assigned
        )
        weights, tries = self._layer_weights(parent), self.parameters.mutation_tries
        cohorts = self.dice.choices(self.layers.cohorts.tolist(), weights, k=tries)
        mutated = operators.mutate(self.model, self.state, self.layers, np.array(cohorts, np.int32))
        return self._evaluate() if mutated else None

    def _deliver(self, best: Individual) -> None:
        run, grader = self.run, self.run.grader
        timetable = self.encoding.decode(best.genes)
        grades = self.packed.by_student(self.packed.grades(best.taken))
        seats = seats_taken(run.problem, grades) if grader.scarce else {}
        run.graded = None
        if any(seats.get(key, 0) > capacity for key, capacity in grader.scarce.items()):
            run.notes.append(Message(_SEATED))
            run.offer(timetable)
            run.finish_grades()
        else:
            run.offer(timetable, Graded(grades, *grader.worth(grades), proved=True))
