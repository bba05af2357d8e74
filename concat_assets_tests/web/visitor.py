"""Reads pages and sends their forms, as a browser without scripts does."""

import lxml.html
import requests


class Visitor:
    def __init__(self, url):
        self.url = url
        self.session = requests.Session()
        self.session.trust_env = False

    def get(self, path, **options):
        return self.session.get(self.url + path, timeout=120, **options)

    def open(self, path):
        return parsed(self.get(path))

    def post(self, path, headers=None, **fields):
        """With the token that any page gives."""
        if "concat_form" not in self.session.cookies:
            self.get("/sign-in")
        fields.setdefault("token", self.session.cookies["concat_form"])
        return self.session.post(self.url + path, fields, headers=headers, timeout=120)

    def press(self, page, label, within="", **more):
        """The first button with these words, inside the element that an XPath names."""
        button = page.xpath(f"{within}//button[starts-with(normalize-space(), $label)]", label=label)[0]
        form = next(button.iterancestors("form"))
        fields = {each.name: each.value for each in form.xpath(".//input[@type='hidden']")}
        pressed = {button.get("name"): button.get("value")} if button.get("name") else {}
        return self.post(button.get("formaction") or form.action, **{**fields, **pressed, **more})


def parsed(response):
    assert response.status_code == 200, f"{response.url}: {response.status_code}"
    return lxml.html.fromstring(response.text)


def texts(page, path):
    return [" ".join(element.text_content().split()) for element in page.xpath(path)]
