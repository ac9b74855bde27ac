"""Planning the demo's offerings, from the demand to a publication."""

import re

import pytest
from openpyxl import load_workbook
from playwright.sync_api import expect

from tests.support.browser import follow
from tests.support.server import Installation

PUBLISHED = """
classes = Version.objects.published().get().classes.all()
print(*(f"{item.name}: {item.cohort_names}" for item in classes), sep="\\n")
"""


@pytest.fixture
def app(tmp_path, browser):
    with Installation(tmp_path).with_demo() as installation:
        yield installation.start("--demo")


def tick_the_first(page, kind):
    """Gives the class that the decision opens, as its discipline and its cohorts."""
    row = page.locator(f".decisions tr.{kind}").first
    row.get_by_role("checkbox").check()
    cohorts = row.locator("th small").inner_text().partition(" · ")[0]
    return f"{row.locator('b').inner_text()}: {cohorts}"


def test_a_merge_and_a_special_class_are_planned_accepted_and_published(app, visit, inspect):
    page = visit(app, "coordenacao")
    follow(page.get_by_role("link", name="Planejar ofertas").first)
    # The marks make sure of both decisions, however little a short search finds on a busy machine.
    page.locator("#special li").first.locator("select:visible").select_option(label="Deve abrir")
    page.locator("#merge li").first.locator("select").select_option(label="Deve juntar")
    inspect(page, "plan-candidates")
    page.get_by_text("Avançado").click()
    page.get_by_label("Segundos para cada orçamento").fill("3")
    follow(page.get_by_role("button", name="Fazer o plano"))
    expect(page.locator("#decisions")).to_be_visible()
    follow(page.get_by_role("button", name="Parar"))
    expect(page.locator("#progress")).to_have_count(0)
    inspect(page, "plan")

    richest = page.locator(".chart a").last
    teaching_hours = re.match(r"[\d.]+", richest.locator("title").text_content())[0]
    richest.focus()
    with page.expect_navigation():
        page.keyboard.press("Enter")
    expect(page.locator("#decisions h2")).to_contain_text(f"plano de {teaching_hours} h")
    with page.expect_download() as download:
        page.get_by_role("link", name="Excel para a direção").click()
    with download.value.path().open("rb") as file:
        assert load_workbook(file).worksheets[1].max_row > 2

    page.set_viewport_size({"width": 390, "height": 800})
    inspect(page, "plan-phone")
    opened = {tick_the_first(page, "merge"), tick_the_first(page, "special")}
    follow(page.get_by_role("button", name="Aceitar só as marcadas"))
    expect(page.locator(".decisions .badge.good")).to_have_count(2)
    follow(page.get_by_role("link", name="Abrir o rascunho"))
    follow(page.locator("main").get_by_role("link", name="Publicar", exact=True))
    follow(page.get_by_role("button", name="Publicar"))
    expect(page.locator(".success").first).to_contain_text("Publicado")
    assert opened <= set(app.python(PUBLISHED).splitlines())
