"""The paper's section 2.2, written directly for CP-SAT. It reads the file's own records and
shares no code with the solver, so that it can be the oracle for a student's best grade."""

from ortools.sat.python import cp_model


def best_worth(document, slots, student):
    """(hours, own-cohort classes). `slots` maps an offered discipline to its set of [day, slot]."""
    records = {record["id"]: record for record in document["disciplinas"]}
    equivalent = {i: {i} for i in records}  # e
    for i, record in records.items():
        for j in record.get("equivalentes", ()):
            merged = equivalent[i] | equivalent[j]
            equivalent |= dict.fromkeys(merged, merged)
    owed, taken = set(student["restantes"]), set(student["cursadas"])
    a = {i: int(bool(equivalent[i] & taken - owed)) for i in records}
    u = {i: int(bool(equivalent[i] & taken)) for i in records}

    def ready(i):
        late_enough = student["periodo"] >= records[i].get("periodominimo", 0)
        return late_enough and all(a[j] for j in records[i].get("prerequisitos", ()))

    model = cp_model.CpModel()
    y = {i: model.new_bool_var(i) for i in slots}
    for i in y:
        prerequisites = records[i].get("prerequisitos", ())
        model.add(len(prerequisites) * y[i] <= sum(a[j] for j in prerequisites))
        model.add(y[i] <= 1 - a[i])
        for j in records[i].get("corequisitos", ()):
            model.add(y[i] <= u[j] + sum(y[k] for k in equivalent[j] if k in y))
        # What the paper leaves unsaid: it is owed, and it is taken once.
        model.add(y[i] <= int(ready(i) and any(map(ready, equivalent[i] & owed))))
        model.add_at_most_one(y[k] for k in equivalent[i] if k in y)
    for day, n in set().union(*slots.values()):
        model.add(
            sum(y[i] for i in y if (day, n) in slots[i]) <= student["disponibilidade"][n][day]
        )
    hours = sum(records[i]["carga"] * y[i] for i in y)
    if student.get("creditoMaximo") is not None:
        model.add(hours <= student["creditoMaximo"])
    own = sum(y[i] for i in y if records[i]["periodo"] == student["periodo"])
    model.maximize(100 * hours + own)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = 1
    assert solver.solve(model) == cp_model.OPTIMAL
    return divmod(round(solver.objective_value), 100)
