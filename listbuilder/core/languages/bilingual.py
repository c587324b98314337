"""A party's own text in two languages.

The second wording of a field NAME is NAME_second, in models, forms and services alike.
"""

from collections.abc import Iterable
from copy import deepcopy
from typing import Self

from django import forms
from django.conf import settings
from django.db import models
from django.utils.html import format_html
from django.utils.translation import get_language
from django.utils.translation import gettext as _


class Worded(str):
    """A text that knows its language, if that is not the reader's."""

    language = ""

    def marked(self, language: str) -> Self:
        self.language = language
        return self

    @property
    def lang(self) -> str:
        """The attribute for the element that holds it."""
        return format_html(' lang="{}"', self.language) if self.language else ""

    @property
    def html(self) -> str:
        return format_html("<span{}>{}</span>", self.lang, self) if self.language else self


class Bilingual(models.Model):
    """Something with a title, which names the languages of all the texts that belong to it."""

    title: "models.CharField[str, str]"
    title_second = models.CharField(max_length=200, blank=True)
    language = models.CharField(max_length=20, default="en-gb")
    second_language = models.CharField(max_length=20, blank=True)

    class Meta:
        abstract = True

    def worded(self, holder: object, name: str) -> Worded:
        """The holder's text in the reader's language, or else as it was given."""
        first, reader = getattr(holder, name), get_language()
        if not self.second_language:
            return Worded(first)  # It may be in a language that we do not have.
        second = getattr(holder, f"{name}_second")
        if second and (reader == self.second_language or not first):
            text, language = second, self.second_language
        else:
            text, language = first, self.language
        return Worded(text).marked("" if language == reader else language)

    @property
    def shown_title(self) -> Worded:
        return self.worded(self, "title")

    @property
    def both_languages(self) -> list[str]:
        return [self.language, self.second_language] if self.second_language else [self.language]


def name_of(language: str) -> str:
    return str(dict(settings.LANGUAGES).get(language, language))


def with_seconds(names: Iterable[str]) -> list[str]:
    return [each for name in names for each in (name, f"{name}_second")]


def add_second_fields(form: forms.BaseForm, owner: Bilingual, *names: str) -> None:
    """Put an optional twin after each of these fields, if there is a second language."""
    if not owner.second_language:
        return
    fields = {}
    for name, field in form.fields.items():
        fields[name] = field
        if name in names:
            fields[f"{name}_second"] = twin = deepcopy(field)
            twin.required = False
            twin.help_text = _("If you leave this empty, everybody reads the text above.")
            twin.label = f"{field.label} – {name_of(owner.second_language)}"
            twin.widget.attrs["lang"] = owner.second_language
            field.label = f"{field.label} – {name_of(owner.language)}"
            field.widget.attrs["lang"] = owner.language
    form.fields = fields


def second_text(form: forms.BaseForm, name: str) -> str | None:
    """None if the field was not offered or not sent. Services then keep what is stored."""
    twin = f"{name}_second"
    if twin not in form.fields or twin not in form.data:
        return None
    text: str = form.cleaned_data[twin]
    return text if isinstance(form.fields[twin].widget, forms.Textarea) else " ".join(text.split())
