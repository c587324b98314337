import base64
import re

import pyotp
from django.test import Client

CHAIR = "chair@example.org"
CODE, MANAGE, SET_UP = "/sign-in/code/", "/account/second-factor/", "/account/second-factor/set-up/"
SECRET = base64.b32encode(b"12345678901234567890").decode()
NEW = {"new_password1": "another long password", "new_password2": "another long password"}


def signs_in(email, password):
    return Client().post("/sign-in/", {"username": email, "password": password}).status_code == 302


def is_in(browser):
    return browser.get("/account/").status_code == 200


def codes_on(page):
    return re.findall(r"<li>([A-Z2-7-]{19})</li>", page.text)


def enrol(browser):
    """The app's secret and the recovery codes."""
    secret = re.search(r"secret=(\w+)", browser.get(SET_UP).text)[1]
    page = browser.post(SET_UP, {"code": pyotp.TOTP(secret).now()})
    return secret, codes_on(page)
