"""Reading a page and sending its forms as a browser would, without one."""

import re
from functools import cached_property
from urllib.parse import urljoin

import cssselect2
import tinyhtml5
from django.test import Client
from django.urls import reverse


class Reader:
    def __init__(self, user):
        self.client = Client()
        self.client.force_login(user)

    def open(self, name, *args, **query):
        return Page(self, self.client.get(reverse(name, args=args), query, follow=True))

    def post(self, name, *args, **data):
        return Page(self, self.client.post(reverse(name, args=args), data, follow=True))


class Page:
    def __init__(self, reader, response):
        self.reader, self.response, self.status = reader, response, response.status_code
        self.url = response.wsgi_request.get_full_path()
        self.name = response.resolver_match.view_name

    @cached_property
    def root(self):
        """Parsing is slow, so it waits until it is needed and leaves out the navigation."""
        html = self.response.content.decode()
        return cssselect2.ElementWrapper.from_html_root(tinyhtml5.parse(html[max(html.find("<main"), 0) :]))

    @cached_property
    def text(self):
        return self.text_of("body")

    def text_of(self, selector):
        return " ".join(map(_text, self.root.query_all(selector)))

    def attribute(self, selector, name):
        return self.root.query(selector).etree_element.get(name)

    def has(self, selector):
        return self.root.query(selector) is not None

    def follow(self, words):
        link = next(each for each in self.root.query_all("main a") if words in _text(each))
        return Page(self.reader, self.reader.client.get(link.etree_element.get("href"), follow=True))

    def values(self, button):
        """What the form with this button holds."""
        return _values(self._form(button)[0])

    def press(self, button, **typed):
        """Send the form with this button. In a field's name, `__` stands for a hyphen."""
        form, pressed = self._form(button)
        data = _values(form) | _typed(typed) | ({name: ""} if (name := pressed.get("name")) else {})
        send = self.reader.client.post if form.etree_element.get("method") == "post" else self.reader.client.get
        return Page(self.reader, send(form.etree_element.get("action") or self.url, data, follow=True))

    def type(self, into, **typed):
        """Send the editor's form as its part with this selector does when someone types."""
        data = _values(self.root.query("#editor")) | _typed(typed)
        url = self.attribute(into, "hx-post")
        return Page(self.reader, self.reader.client.post(url, data, headers={"HX-Request": "true"}))

    def poll(self, selector):
        return self.reader.client.get(
            urljoin(self.url, self.attribute(selector, "hx-get")), headers={"HX-Request": "true"}
        )

    def _form(self, words):
        for form in self.root.query_all("form"):
            for button in form.query_all("button"):
                if _text(button) == words:
                    return form, button.etree_element
        raise AssertionError(f"No form has the button {words!r}: {self.text_of('main')}")


def _typed(typed):
    return {name.replace("__", "-"): value for name, value in typed.items()}


def _text(element):
    return re.sub(r"\s+", " ", "".join(element.etree_element.itertext())).strip()


def _values(form):
    values = {}
    for field in form.query_all("input, textarea, select"):
        element = field.etree_element
        if field.local_name == "textarea":
            values[element.get("name")] = element.text or ""
        elif field.local_name == "select":
            values[element.get("name")] = (field.query("[selected]") or field.query("option")).etree_element.get(
                "value"
            )
        elif element.get("type") not in ("radio", "checkbox"):
            values[element.get("name")] = element.get("value", "")
        elif "checked" in element.attrib:
            values[element.get("name")] = element.get("value", "on")
    return values
