"""The forms of a page, read from its HTML, to be sent as a browser would: now, or much later."""

from dataclasses import dataclass, field
from html.parser import HTMLParser
from urllib.parse import urljoin


@dataclass
class Form:
    action: str
    values: dict = field(default_factory=dict)
    """By name, a list of values."""

    def send(self, client, **changes):
        return client.post(self.action, self.values | changes, follow=True)


class _Reader(HTMLParser):
    def __init__(self, address):
        super().__init__()
        self.address, self.forms = address, []
        self.form = self.select = self.textarea = None

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        name, kind = given.get("name"), given.get("type")
        if tag == "form" and given.get("method") == "post":
            self.form = Form(urljoin(self.address, given.get("action", "")).partition("#")[0])
            self.forms.append(self.form)
        elif self.form is None or "disabled" in given:
            return
        elif tag == "input" and name and kind in ("checkbox", "radio"):
            if "checked" in given:
                self.form.values.setdefault(name, []).append(given.get("value", "on"))
        elif tag == "input" and name and kind != "file":
            self.form.values.setdefault(name, []).append(given.get("value") or "")
        elif tag == "textarea":
            self.textarea = self.form.values[name] = [""]
        elif tag == "select":
            self.select = self.form.values.setdefault(name, []), "multiple" in given
        elif tag == "option" and self.select:
            chosen, is_multiple = self.select
            if is_multiple and "selected" in given:
                chosen.append(given["value"])
            elif not is_multiple and ("selected" in given or not chosen):
                chosen[:] = [given["value"] or ""]

    def handle_data(self, text):
        if self.textarea:
            self.textarea[0] += text.removeprefix("\n")

    def handle_endtag(self, tag):
        if tag == "form":
            self.form = None
        elif tag in ("select", "textarea"):
            self.select = self.textarea = None


def forms_in(page):
    reader = _Reader(page.wsgi_request.get_full_path())
    reader.feed(page.text)
    return reader.forms


def open_form(client, address, action=None):
    """The page's form that posts to `action`, or to the page itself. None if it has no such."""
    page = client.get(address, follow=True)
    action = action or page.wsgi_request.path
    return next((form for form in forms_in(page) if form.action.partition("?")[0] == action), None)
