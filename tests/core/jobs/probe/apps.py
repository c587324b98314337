from django.apps import AppConfig


class ProbeConfig(AppConfig):
    name = "tests.core.jobs.probe"

    def ready(self):
        import tests.core.jobs.probe.tasks  # noqa: F401
