from django.apps import AppConfig

from listbuilder.core.languages import catalogues


class LanguagesConfig(AppConfig):
    name = "listbuilder.core.languages"

    def ready(self) -> None:
        catalogues.install()
