from django.apps import AppConfig

from listbuilder.languages import catalogues


class LanguagesConfig(AppConfig):
    name = "listbuilder.languages"

    def ready(self) -> None:
        catalogues.install()
