"""The demo college, from the button to a student's approval, and on to its third term."""

import re
from datetime import date, timedelta

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.support.browser import follow, late_scripts
from tests.support.server import Installation

A_LATER_TERM = """
from courses.versions.class_sizes import class_sizes
version = Version.objects.published().get(term__name="%s")
sizes = [class_sizes(version)[item.uid] for item in version.classes.all()]
contract = version.term.contracts.get(professor__user__username="docente")
theirs = version.classes.filter(professor=contract.professor)
print(len(sizes), min(sizes), version.term.cohorts.filter(enrolments=None).count())
print(version.term.contracts.exclude(answered_at=None).count())
print(sum(bool(item.slots & contract.closed_slots) for item in theirs))
"""


@pytest.fixture(scope="module")
def app(tmp_path_factory, browser):
    with Installation(tmp_path_factory.mktemp("demo")).with_demo() as installation:
        yield installation.start("--demo")


@pytest.fixture
def page(app, visit, inspect):
    """The coordinator, with a new draft."""
    page = visit(app, "coordenacao")
    page.get_by_role("button", name="Gerar horário").dblclick()
    expect(page.locator("#progress")).to_contain_text("Encaixando")
    inspect(page, "progress")
    page.get_by_role("button", name="Parar").click()
    expect(page.locator("#result")).to_contain_text("horas-aluno por semana")
    page.wait_for_load_state()
    return page


def generate(page):
    page.get_by_role("button", name="Gerar horário").click()
    expect(page.locator("#progress")).to_contain_text("Encaixando")
    page.get_by_role("button", name="Parar").click()
    expect(page.locator("#result")).to_be_visible()
    page.wait_for_load_state()


def publish(page):
    page.goto("/versions/latest/publish/")
    follow(page.get_by_role("button", name="Publicar"))
    expect(page.locator(".success").first).to_contain_text("Publicado")


def layout(page):
    return sorted(
        page.locator("[data-uid]").evaluate_all(
            "cards => cards.map(c => c.dataset.uid + c.dataset.first)"
        )
    )


def lift(page, wanted):
    """Start dragging the first card that has a hint of the wanted kind."""
    for card in page.locator("[data-uid]").all():
        card.hover()
        page.mouse.down()
        box = card.bounding_box()
        page.mouse.move(box["x"] + 9, box["y"] + 9, steps=3)
        page.wait_for_selector(".hint")
        if page.locator(wanted).count():
            return page.locator(wanted).first
        page.keyboard.press("Escape")
        page.mouse.up()
    raise AssertionError(f"no card has {wanted}")


def drop(page, target):
    box = target.bounding_box()
    page.mouse.move(box["x"] + 20, box["y"] + 20, steps=3)
    page.mouse.up()


def test_from_the_button_to_the_grid_a_grade_and_excel(page, inspect):
    inspect(page, "home")
    hours = int(page.locator(".headline b").inner_text().replace(".", ""))
    with page.expect_download() as download:
        page.get_by_role("link", name="Baixar Excel").click()
    with download.value.path().open("rb") as file:
        book = load_workbook(file)
    assert (
        book["Resumo"]["B3"].value
        == sum(row[8] for row in list(book["Grades"].values)[1:])
        == hours
    )
    follow(page.get_by_role("link", name="Abrir o quadro"))
    inspect(page, "grid")
    follow(page.get_by_role("link", name="Imprimir", exact=True))
    assert (
        len(re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True)))
        == page.locator(".sheet").count()
        == 5
    )
    page.go_back()
    for tab, name in (
        ("Horas perdidas", "losses"),
        ("Revisão", "summary"),
        ("Grades dos alunos", "students"),
    ):
        follow(page.get_by_role("link", name=tab))
        page.wait_for_load_state("networkidle")
        inspect(page, name)
    page.get_by_label("Buscar").fill("ficticio 0110")
    with page.expect_navigation():
        page.keyboard.press("Enter")
    follow(page.get_by_role("link", name="Estudante fictício 0110"))
    expect(page.locator(".card").first).to_be_visible()
    inspect(page, "grade")
    for path in (
        "professors/1",
        "curricula/1",
        "disciplines",
        "week",
        "grade-rules",
        "spreadsheets",
    ):
        page.goto(f"/{path}/")
        inspect(page, path.split("/")[0])


def test_dragging_a_barred_move_undo_and_a_stale_edit(app, page, visit, inspect):
    page.goto("/versions/latest/grid/")
    follow(page.get_by_role("link", name="Turma", exact=True))
    page.get_by_label("Mostrar", exact=True).select_option("ADM 4º A")
    page.wait_for_url(re.compile("key="))
    second, before = visit(app, "admin"), layout(page)
    second.goto(page.url)

    drop(page, lift(page, ".hint.barred"))
    expect(page.locator("#explanation p").first).to_be_visible()
    inspect(page, "editor")
    page.keyboard.press("Escape")
    lift(page, ".hint")
    page.keyboard.press("Escape")
    page.mouse.up()
    expect(page.locator(".lifted")).to_have_count(0)
    lift(page, ".hint")
    drop(page, page.locator("h1"))
    expect(page.locator(".hint")).to_have_count(0)
    assert layout(page) == before

    second.locator("[data-uid]").first.click()
    second.wait_for_selector(".held")
    drop(page, lift(page, ".hint.swap, .hint.free"))
    expect(page.locator("#dock")).to_contain_text("Feito")
    moved = layout(page)
    assert moved != before
    second.get_by_role("button", name="Fixar o horário").click()
    expect(second.locator("#dock")).to_contain_text("outra janela")
    assert layout(second) == moved

    page.reload()
    page.get_by_role("button", name="Desfazer").click()
    expect(page.get_by_role("button", name="Refazer")).to_be_enabled()
    assert layout(page) == before

    page.locator("[data-uid]").first.press("Enter")
    page.wait_for_selector(".hint")
    page.keyboard.press("ArrowRight")
    expect(page.locator(".hint:focus")).to_have_count(1)


def test_a_page_whose_scripts_are_late_still_obeys_and_asks_before_deleting(page):
    questions = []
    page.on("dialog", lambda dialog: (questions.append(dialog.message), dialog.dismiss()))
    page.goto("/versions/latest/grid/")
    with late_scripts(page):
        page.get_by_role("link", name="Turma", exact=True).click()
        with page.expect_navigation(url=re.compile("key="), wait_until="commit"):
            page.get_by_label("Mostrar", exact=True).select_option("ADM 4º A")
        page.get_by_role("link", name="Revisão").click()
        page.locator("[data-confirms]").click()
    assert len(questions) == 1
    assert page.reload().ok
    expect(page.locator("[data-confirms]")).to_be_visible()


def test_publishing_and_a_student_approving_on_a_phone(app, page, visit, inspect):
    phone = visit(app, "estudante", phone=True)
    expect(phone.locator("main")).to_contain_text("nada publicado")
    follow(page.locator("#result").get_by_role("link", name="Publicar"))
    inspect(page, "publish")
    follow(page.get_by_role("button", name="Publicar"))
    expect(page.locator(".success")).to_contain_text("Publicado")
    phone.reload()
    expect(phone.locator(".card").first).to_contain_text("Sala")
    phone.get_by_text("Por que falta uma disciplina?").scroll_into_view_if_needed()
    phone.wait_for_load_state("networkidle")
    expect(phone.locator("#missing")).to_have_text("…")  # worked out only for whoever opens it
    phone.evaluate("scrollTo(0, 0)")
    inspect(phone, "phone")
    with late_scripts(phone):
        phone.get_by_role("button", name="Aprovar minha grade").tap()
        expect(phone.locator("#answer")).to_contain_text("Você aprovou")
        phone.get_by_text("Por que falta uma disciplina?").tap()
    expect(phone.locator("#missing")).to_contain_text("períodos futuros")
    page.goto("/approvals/")
    expect(page.locator("#approved")).to_have_text("1")
    inspect(page, "approvals")
    inspect(visit(app, "docente"), "professor-week")
    page.goto("/api/v1/docs")
    expect(page.locator("#docs")).to_contain_text("/api/v1/terms")


def test_a_request_is_tried_published_and_answered_on_one_page(app, visit, inspect):
    """It follows the publication of the test before it."""
    phone, page = visit(app, "estudante", phone=True), visit(app, "coordenacao")
    phone.get_by_text("Pedir uma alteração").tap()
    phone.get_by_label("O que você gostaria").fill("Quero uma disciplina a menos")
    follow(phone.get_by_role("button", name="Enviar"))
    page.goto("/approvals/")
    follow(page.get_by_role("link", name="Atender o pedido"))
    page.get_by_label("Resposta").fill("Retiramos uma")
    page.get_by_role("button", name="Retirar").first.click()
    expect(page.locator("#change")).to_contain_text("Sai:")
    inspect(page, "request")
    follow(page.get_by_role("button", name="Publicar e responder"))
    phone.reload()
    expect(phone.locator("#answer")).to_contain_text("Retiramos uma")
    expect(phone.locator("#changes")).to_contain_text("saiu da sua semana")
    follow(page.get_by_role("link", name="Lembretes e e-mails"))
    inspect(page, "reminders")


def test_a_lesson_is_cancelled_and_made_up(app, visit, inspect):
    """It follows a publication too."""
    page = visit(app, "coordenacao")
    follow(page.get_by_role("link", name="Aulas dadas"))
    inspect(page, "lessons-given")
    page.get_by_label("Buscar").fill("Álgebra Linear II")  # its cohort has Saturday morning free
    follow(page.get_by_role("button", name="Filtrar"))
    follow(page.locator("tbody a").first)
    follow(page.get_by_role("link", name="Cancelar ou substituir").first)
    inspect(page, "lesson")
    follow(page.get_by_role("button", name="Cancelar a aula"))
    follow(page.get_by_role("button", name="Marcar").first)
    expect(page.locator(".dates")).to_contain_text("Cancelada")
    expect(page.locator(".dates")).to_contain_text("Reposição")
    inspect(page, "class-dates")
    page.goto("/week/dates/")
    inspect(page, "term-weeks")


def answer_for(term, professor):
    """The professor closes the last slot of the week that is still open."""
    professor.goto("/me/availability/")
    expect(professor.get_by_role("heading", level=1)).to_contain_text(term)
    professor.locator("[data-brush=c]").click()
    professor.locator("[data-slot]:not(.paint-c)").last.click()
    follow(professor.get_by_role("button", name="Salvar"))
    expect(professor.locator(".success")).to_be_visible()


def enter_results(page, inspect):
    follow(page.get_by_role("link", name="Resultados", exact=True))
    inspect(page, "results")
    follow(page.locator("#classes a").first)
    page.get_by_label("Reprovado").first.check()
    page.get_by_role("button", name="Marcar os demais").click()
    inspect(page, "class-results")
    expect(page.locator("[value=failed]:checked")).to_have_count(1)
    expect(page.locator("[role=radiogroup]:not(:has(:checked))")).to_have_count(0)
    follow(page.get_by_role("button", name="Salvar", exact=True))
    follow(page.get_by_role("link", name="Novo semestre"))
    expect(page.locator("#missing-results")).to_contain_text("Faltam resultados")
    follow(page.get_by_role("link", name="Lançar os resultados"))
    follow(page.get_by_role("button", name="Aprovar todos"))


def preview_the_next_term(page, name):
    follow(page.get_by_role("link", name="Novo semestre"))
    page.get_by_label("Nome").fill(name)
    page.get_by_label("Prazo").fill(str(date.today() + timedelta(days=30)))
    page.get_by_label("Ingressantes de Direito", exact=True).fill("35")
    follow(page.get_by_role("button", name="Ver a prévia"))
    expect(page.locator("#cohorts")).to_be_visible()
    expect(page.locator("#missing-results")).to_have_count(0)


def test_three_terms_in_a_row_with_professors_answering_for_each(app, visit, inspect):
    """It comes last, because the installation is in another term after it."""
    page = visit(app, "coordenacao")
    page.on("dialog", lambda dialog: dialog.accept())
    professor, student = visit(app, "docente"), visit(app, "estudante", phone=True)
    answer_for("Semestre fictício", professor)
    generate(page)
    publish(page)
    for name in ("Segundo semestre", "Terceiro semestre"):
        is_second = name == "Segundo semestre"
        enter_results(page, inspect if is_second else lambda *shown: None)
        preview_the_next_term(page, name)
        if is_second:
            expect(page.locator("#nobody-hired li")).to_have_count(1)
            inspect(page, "next-term")
        follow(page.get_by_role("button", name="Criar o semestre"))
        expect(page.locator("#expected-entrants")).to_contain_text("DIR 1º A (35)")
        answer_for(name, professor)
        generate(page)
        publish(page)
        student.reload()
        expect(student.locator("#term option:checked")).to_have_text(name)
        classes, smallest, empty_cohorts, answers, against_them = map(
            int, app.python(A_LATER_TERM % name).split()
        )
        assert (classes > 120, smallest > 0, empty_cohorts) == (True, True, 0)
        assert (answers, against_them) == (1, 0)
