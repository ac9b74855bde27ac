"""An empty installation becomes a timetable: by rows, by forms, by workbook and by problem file."""

import json
import re
from pathlib import Path

import pytest
from oidc_provider_mock import run_server_in_thread
from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.support.browser import follow
from tests.support.problems import discipline, document, professor, student, table
from tests.support.server import Installation

REAL = Path(__file__).parents[3] / "shared/data/fagoc-2015-2.json.gz"


@pytest.fixture
def page(browser, empty, visit, inspect):
    page = visit(empty)
    inspect(page, "setup")
    fill(page, username="chefe", password1="uma senha comprida", password2="uma senha comprida")
    follow(page.get_by_role("button", name="Criar e entrar"))
    return page


def fill(page, prefix="id", /, **fields):
    for name, value in fields.items():
        field = page.locator(f"#{prefix}_{name}")
        if (fold := page.locator("details:not([open])", has=field)).count():
            fold.locator("summary").click()
        if field.get_attribute("role") == "combobox":
            field.fill(value)
            page.locator(".picker li:visible", has_text=value).first.click()
        elif field.evaluate("field => field.tagName") == "SELECT":
            field.select_option(label=value)
        else:
            field.fill(value)


def add(page, path, **fields):
    page.goto(f"/{path}/add/")
    fill(page, **fields)
    follow(page.get_by_role("button", name="Salvar", exact=True))
    expect(page.locator(".success")).to_be_visible()


def generate(page, hours, verdict="comprovado"):
    page.goto("/")
    page.get_by_role("button", name="Gerar horário").click()
    expect(page.locator("#result .headline b")).to_have_text(hours)
    expect(page.locator("#result")).to_contain_text(verdict)


def import_problem(page, path):
    follow(page.get_by_role("link", name="Importar arquivo JSON"))
    fill(page, name="2015-2")
    page.locator("#id_file").set_input_files(path)
    page.get_by_role("button", name="Importar").click()
    expect(page.locator(".success")).to_be_visible()


def type_rows(page, rows, listed=0):
    """Type where the cursor is, as in a sheet: Tab, written |, moves on, and Enter adds."""
    page.locator(".row-fields :is(input, select)").first.focus()
    for number, row in enumerate(rows, listed + 1):
        cells = row.split("|")
        for cell, key in zip(cells, ["Tab"] * (len(cells) - 1) + ["Enter"], strict=True):
            page.keyboard.type(cell)
            page.keyboard.press(key)
        expect(page.locator("#records tbody tr")).to_have_count(number)
        expect(page.locator(".row-fields :focus")).to_be_visible()


def pick_rows(page, rows):
    """For rows with a picker, whose options must arrive before one is chosen."""
    for number, row in enumerate(rows, 1):
        fill(page, "new", **row)
        page.keyboard.press("Enter")
        expect(page.locator("#records tbody tr")).to_have_count(number)


def test_the_checklist_leads_through_27_records_with_few_page_loads(page, inspect):
    def next_step(name):
        follow(page.locator(".next-step").get_by_role("link", name=name))

    loads = []
    page.on("load", loads.append)
    follow(page.get_by_role("link", name="Criar o primeiro semestre"))
    fill(page, name="2027-1")
    follow(page.get_by_role("button", name="Salvar", exact=True))
    inspect(page, "checklist")
    follow(page.get_by_role("button", name="Não tenho"))
    follow(page.get_by_role("button", name="Estão certos"))
    type_rows(page, ["ADM|Administração"])
    next_step("disciplinas")
    page.locator("#new_load").fill("2")
    type_rows(page, [f"A{n}|Matéria {n}" + ("||2" if n == 5 else "") for n in range(1, 9)])
    inspect(page, "rows")
    next_step("matriz")
    type_rows(page, ["|2027"])
    next_step("turmas")
    type_rows(page, ["|1", "2"])
    next_step("ofertas")
    follow(page.get_by_role("button", name="Criar as ofertas"))
    next_step("professores")
    pick_rows(
        page,
        [{"code": f"P{n}", "name": f"Docente {n}", "qualifications": f"A{n}"} for n in range(1, 9)],
    )
    next_step("alunos")
    fill(page, "new", curriculum="ADM 2027", cohort="ADM 1º A")
    type_rows(page, [f"{n}|Estudante {n}" for n in range(1, 4)])
    fill(page, "new", cohort="ADM 2º A")
    type_rows(page, [f"{n}|Estudante {n}" for n in range(4, 7)], listed=3)
    assert len(loads) == 11
    follow(page.locator("#checklist").get_by_role("link", name="Primeiros passos"))
    follow(page.locator("#checklist").get_by_role("link", name="períodos anteriores"))
    page.locator("#id_earlier_periods_passed").check()
    follow(page.get_by_role("button", name="Salvar"))
    generate(page, "48")
    expect(page.locator("#checklist")).to_have_count(0)


def test_ticked_rows_and_suggestions_are_changed_at_once(page, inspect, tmp_path):
    disciplines = [discipline(key, period=n) | {"nome": "Ética"} for n, key in enumerate("ABC", 1)]
    (path := tmp_path / "p.json").write_text(
        json.dumps(document(disciplines, [professor("Um", "ABC")], [student("S", "AB")]))
    )
    import_problem(page, path)
    page.goto("/offerings/")
    page.get_by_label("Marcar todas desta página").check()
    page.get_by_label("Ética · ADM 2º A").uncheck()
    page.get_by_label("Ação em lote").select_option(label="Definir as vagas")
    follow(page.get_by_role("button", name="Aplicar às marcadas (2)"))
    fill(page, capacity="45")
    inspect(page, "bulk")
    follow(page.get_by_role("button", name="Alterar 2 registros"))
    expect(page.get_by_role("cell", name="45")).to_have_count(2)

    page.goto("/disciplines/equivalences/")
    page.locator("td summary").click()
    page.get_by_label("C · ADM").uncheck()
    inspect(page, "suggestions")
    follow(page.get_by_role("button", name="Confirmar as linhas marcadas (1)"))
    expect(page.locator(".success")).to_contain_text("entre 2 disciplinas")


def build_a_nursing_course(page):
    add(page, "terms", name="2027-1")
    add(page, "courses", code="ENF", name="Enfermagem")
    for name, seats in (("Lab 1", "20"), ("Lab 2", "24")):
        add(page, "rooms", name=name, type="Laboratório", capacity=seats)
    for code in ("P1", "P2"):
        add(page, "professors", code=code, name=f"Docente fictício {code}")
    for code, name, load, more in (
        ("E1", "Anatomia", "2", {}),
        ("E2", "Semiologia", "4", {"lessons": "4"}),
        ("E3", "Metodologia", "2", {"unscheduled_hours": "2"}),
    ):
        add(page, "disciplines", code=code, name=name, load=load, professors="P1", **more)
    practice = {"part_of": "Anatomia", "room_type": "Laboratório", "professors": "P2"}
    add(page, "disciplines", code="E1P", name="Prática", load="2", **practice)
    add(page, "curricula", name="2027")
    add(page, "cohorts", period="1")
    for half in "AB":
        add(page, "offerings", discipline="Prática", subgroup=half)
        add(page, "students", code=half, curriculum="ENF 2027", cohort="ENF", weight="15")
    page.goto("/offerings/from-curricula/")
    follow(page.get_by_role("button", name="Criar as ofertas"))


def test_a_nursing_course_is_built_generated_adjusted_and_published(page, inspect):
    build_a_nursing_course(page)
    generate(page, "300")
    follow(page.get_by_role("link", name="Abrir o quadro"))
    follow(page.locator(".segments").get_by_role("link", name="Turma"))
    expect(page.locator(".unscheduled")).to_contain_text("Metodologia")

    page.locator(".card.length-4").click()
    free_evening = page.locator(".day:has(.hint.free)").first
    day = free_evening.get_attribute("aria-label")
    free_evening.locator(".hint.free").click()
    expect(page.locator("#dock")).to_contain_text("Feito")

    half = page.locator(".card", has_text="Subturma A")
    room = "Lab 2" if "Lab 1" in half.inner_text() else "Lab 1"
    half.click()
    page.get_by_label("Salas livres").select_option(index=1)
    inspect(page, "nursing")
    page.get_by_role("button", name="Trocar sala").click()
    expect(half).to_contain_text(room)

    follow(page.locator("main").get_by_role("link", name="Publicar"))
    follow(page.get_by_role("button", name="Publicar"))
    expect(page.locator(".success")).to_contain_text("Publicado")
    follow(page.get_by_role("link", name="Quadro semanal"))
    follow(page.locator(".segments").get_by_role("link", name="Turma"))
    expect(page.get_by_role("group", name=day)).to_contain_text("19:00–22:40 Semiologia")
    page.goto(f"{page.url.split('?')[0]}?by=room&key={room}")
    expect(half).to_contain_text("Anatomia: Prática")
    inspect(page, "room")


def test_a_college_is_built_from_the_templates_own_examples(page, inspect, tmp_path):
    add(page, "terms", name="2027-1")
    page.goto("/spreadsheets/")
    with page.expect_download() as download:
        page.get_by_role("link", name="Modelo").click()
    download.value.save_as(path := tmp_path / "modelo.xlsx")
    book = load_workbook(path)
    notes = list(book["Instruções"].values)
    for n, (title, *_) in enumerate(notes):
        if (
            title in book.sheetnames
            and title not in ("Semestre", "Semana", "Aulas")
            and not notes[n][1]
        ):
            book[title].append(notes[n + 3])
    assert book["Histórico"].data_validations.count == 2
    book.save(path)
    page.locator("#id_file").set_input_files(path)
    page.get_by_role("button", name="Ver a prévia").click()
    expect(page.locator("#preview, #faults")).to_contain_text("Disciplinas")
    inspect(page, "preview")
    page.get_by_role("button", name="Importar").click()
    expect(page.locator(".success")).to_contain_text("Importado")
    generate(page, "4")


def test_an_overbooked_professor_is_explained_and_mended(page, inspect, tmp_path):
    teachers = [professor("Um", "ABC", disponibilidade=table(0, 1, 2, 3)), professor("Dois", "X")]
    disciplines = [discipline(key, period=n) for n, key in enumerate("ABCX", 1)]
    (path := tmp_path / "p.json").write_text(
        json.dumps(document(disciplines, teachers, [student("S", "AB")]))
    )
    import_problem(page, path)
    expect(page.locator(".findings")).to_contain_text("Docente Um só tem 4 horas disponíveis")
    expect(page.locator(".findings")).not_to_contain_text("Dois")
    inspect(page, "readiness")
    follow(page.get_by_role("link", name="Editar Docente Um"))
    page.get_by_role("button", name="Livre", exact=True).click()
    page.get_by_role("button", name="Ter", exact=True).click()
    follow(page.get_by_role("button", name="Salvar"))
    generate(page, "4", verdict="2 ofertas sem alunos")


@pytest.mark.skipif(not REAL.exists(), reason="the folder shared is not beside the checkout")
def test_the_real_data_gives_its_proved_best(page, inspect):
    import_problem(page, REAL)
    generate(page, "22.304")
    with page.expect_download() as download:
        page.get_by_role("link", name="Baixar Excel").click()
    with download.value.path().open("rb") as file:
        assert load_workbook(file, read_only=True)["Resumo"]["B3"].value == 22_304
    for path in ("grid", "lost-hours", "students/4"):
        page.goto(f"/versions/1/{path}/", wait_until="networkidle")
        for width in (1366, 390):
            page.set_viewport_size({"width": width, "height": 860})
            inspect(page, f"real-{path.split('/')[0]}-{width}")


def test_single_sign_on_lets_in_only_known_addresses(visit, tmp_path, monkeypatch):
    monkeypatch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")
    with run_server_in_thread() as provider:
        issuer = f"http://localhost:{provider.server_port}"
        with Installation(
            tmp_path, OIDC_ISSUER=issuer, OIDC_CLIENT_ID="id", OIDC_CLIENT_SECRET="secret"
        ) as app:
            app.start("--no-workers").python(
                "User.objects.create_user('known', 'known@example.edu')"
            )
            for address, outcome in (
                ("stranger@example.edu", "Nenhuma conta"),
                ("known@example.edu", "Minha semana"),
            ):
                page = visit(app)
                page.route(
                    "**/*",
                    lambda route: (
                        route.continue_()
                        if re.match(r"http://(localhost|127\.0\.0\.1):", route.request.url)
                        else route.abort()
                    ),
                )
                follow(page.get_by_role("link", name="Entrar com"))
                page.get_by_placeholder("sub").fill(address)
                page.get_by_role("button", name="Authorize", exact=True).click()
                expect(page.locator("main")).to_contain_text(outcome)
