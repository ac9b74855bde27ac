"""Dragging on the master grid, and the pages that it leads to."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.support.browser import follow
from tests.support.server import Installation

SATURDAY = 20


@pytest.fixture(scope="module")
def app(tmp_path_factory, browser):
    root = str(Path(__file__).parents[2])
    with Installation(
        tmp_path_factory.mktemp("master"), PYTHONPATH=root
    ).migrated() as installation:
        installation.start("--no-workers").python(
            "from tests.support.shared_students import shared_draft\n"
            "shared_draft()\n"
            "User.objects.create_superuser('admin', password='x')"
        )
        installation.passwords["admin"] = "x"
        yield installation


def card(page, code):
    return page.get_by_role("button", name=f"Disciplina {code} ")


def point_at(page, target):
    box = target.bounding_box()
    page.mouse.move(box["x"] + 12, box["y"] + 12, steps=3)


def test_a_dragged_lesson_shows_who_shares_its_students_and_lands_on_saturday(app, visit, inspect):
    page = visit(app, "admin")
    page.goto("/versions/1/grid/")
    inspect(page, "master-grid")
    card(page, "ONE").hover()
    page.mouse.down()
    point_at(page, card(page, "JOINT"))
    expect(page.locator(".card.shares")).to_have_attribute("data-shared", "12 em comum")
    saturday = page.locator(f'[data-line="ADM 1º A"] [data-slot="{SATURDAY}"] .hint')
    expect(saturday).to_contain_text("conforto −")
    expect(page.locator(".held")).to_have_css("opacity", "1")
    point_at(page, saturday)
    inspect(page, "master-grid-held")
    page.mouse.up()
    expect(card(page, "ONE")).to_have_attribute("data-first", str(SATURDAY))
    expect(card(page, "ONE")).to_be_focused()


def test_a_phone_goes_from_a_card_to_its_roster_and_the_lists(app, visit, inspect):
    phone = visit(app, "admin", phone=True)
    phone.goto("/versions/1/grid/")
    card(phone, "TWO").tap()
    expect(phone.locator(".hint").first).to_be_visible()
    inspect(phone, "master-grid-phone")
    follow(phone.get_by_role("link", name="12 alunos"))
    expect(phone.locator(".roster").first).to_contain_text("LATE")
    inspect(phone, "roster")
    for tab, name in (("Aulas", "classes"), ("Professores", "teaching-hours")):
        follow(phone.locator(".tabs").get_by_role("link", name=tab))
        inspect(phone, name)
