"""Last term's timetable is all that an empty installation needs."""

from playwright.sync_api import expect

from tests.support.browser import follow
from tests.support.spreadsheets import grids

FICTIONAL_GRID = [
    ["TURISMO - 1º PERÍODO - TURMA A"],
    ["Horário", "Segunda", "Terça", "Quarta"],
    ["18:30-19:20", "Hotelaria\nIara Fictícia", "Geografia\nOtto Fictício", "Eventos\nA contratar"],
    ["19:20-20:10"],
    ["20:10-20:20", "INTERVALO"],
    ["20:20-21:10", "Geografia\nOtto Fictício"],
    ["21:10-22:00"],
]


def test_four_clicks_lead_from_an_empty_installation_to_the_grid(browser, empty, visit, inspect):
    page = visit(empty)
    page.locator("#id_username").fill("chefe")
    for field in ("password1", "password2"):
        page.locator(f"#id_{field}").fill("uma senha comprida")
    follow(page.get_by_role("button", name="Criar e entrar"))
    expect(page.locator("main h2").first).to_contain_text("horário do último semestre")
    inspect(page, "first-timetable")

    content = grids(Plan1=(FICTIONAL_GRID, "B3:B4 C3:C4 D3:D4 B5:D5 B6:B7"))
    file = {"name": "turismo.xlsx", "mimeType": "application/octet-stream", "buffer": content}
    with page.expect_file_chooser() as chooser:
        page.locator("#id_file").click()
    chooser.value.set_files(file)
    page.get_by_role("button", name="Ver a prévia").click()
    expect(page.locator("#preview")).to_contain_text("8 aulas")
    inspect(page, "first-timetable-preview")
    page.get_by_role("button", name="Importar", exact=True).click()
    follow(page.get_by_role("link", name="Ver o horário", exact=True))

    expect(page.locator("[data-uid]", has_text="Geografia")).to_have_count(2)
    expect(page.locator("[data-uid]", has_text="Hotelaria")).to_contain_text("Iara Fictícia")
    expect(page.locator("main")).to_contain_text("18:30")
    inspect(page, "first-timetable-grid")
