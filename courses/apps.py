"""Start-up: connect each signal to the packages above its sender that must hear of it."""

from django.apps import AppConfig
from django.db.backends.signals import connection_created

from courses.db.oversized_numbers import guard_row_numbers
from courses.db.text_search import install_fold


class CoursesConfig(AppConfig):
    name = "courses"
    default_auto_field = "django.db.models.BigAutoField"

    def ready(self) -> None:
        from courses.db.revisions_and_locks import watch_models
        from courses.enrolment.answering_requests import answering
        from courses.notifications.timetable_news import tell_of_answer, tell_of_publication
        from courses.planning.candidates.survey import prepare_survey
        from courses.review.precomputing import prepare_review
        from courses.review.stored_at_publication import keep_review
        from courses.runs.job import version_made
        from courses.versions.signals import publishing, version_published

        connection_created.connect(install_fold)
        guard_row_numbers()
        watch_models()
        version_made.connect(prepare_review)
        version_made.connect(prepare_survey)
        version_published.connect(keep_review)
        publishing.connect(tell_of_publication)
        answering.connect(tell_of_answer)
