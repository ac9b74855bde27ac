from django.apps import AppConfig
from django.db.backends.signals import connection_created

from courses.db.large_numbers import guard_row_numbers
from courses.db.text_search import install_fold


class CoursesConfig(AppConfig):
    name = "courses"
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from courses.db.revisions import watch_models
        from courses.planning.candidates.survey import prepare_survey
        from courses.review.as_published import keep_review
        from courses.review.preparing import prepare_review
        from courses.runs.job import version_made
        from courses.versions.signals import version_published

        connection_created.connect(install_fold)
        guard_row_numbers()
        watch_models()
        version_made.connect(prepare_review)
        version_made.connect(prepare_survey)
        version_published.connect(keep_review)
