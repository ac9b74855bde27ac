"""The routes of every page, and of the API."""

from django.conf import settings
from django.contrib.auth import views as auth
from django.urls import URLPattern, URLResolver, include, path, reverse_lazy
from django.views.i18n import set_language

from courses.accounts.sessions import PASSWORD_BACKEND
from courses.api.routes import api
from courses.views import health, navigation
from courses.views.accounts import api_tokens, first_administrator, invitations, logging_in
from courses.views.calendar import class_dates, lessons_given, term_weeks
from courses.views.home import home_page, next_step, next_term
from courses.views.offerings import from_curricula, plan_form, plans
from courses.views.portal import availability, files, week
from courses.views.records import equivalences, picker, problem_file, record_pages, spreadsheets
from courses.views.records.screens import SCREENS
from courses.views.settings import term_settings
from courses.views.students import approvals, grades, histories, reminders, results
from courses.views.timetable import (
    classes,
    editor,
    generating,
    grid,
    lost_hours,
    publishing,
    review,
    versions,
)

_version = [
    path("", versions.summary, name="version"),
    path("review/", review.whole_review, name="review"),
    path("review/<slug:topic>/", review.topic_rows, name="review-rows"),
    path("verdict/", review.one_verdict, name="verdict"),
    path("compare/", versions.compare, name="compare"),
    path("copy/", versions.copy, name="copy-version"),
    path("rename/", versions.rename, name="rename-version"),
    path("delete/", versions.delete, name="delete-version"),
    path("repair/", generating.repair, name="repair"),
    path("publish/", publishing.publish, name="publish"),
    path("grid/", grid.grid, name="grid"),
    path("grid/hints/", editor.hints, name="hints"),
    path("grid/edit/", editor.edit, name="edit-grid"),
    path("classes/", classes.class_list, name="classes"),
    path("classes/<slug:uid>/", classes.roster, name="roster"),
    path("teaching-hours/", classes.teaching_hours, name="teaching-hours"),
    path("print/", grid.print_grids, name="print"),
    path("excel/", grid.excel, name="excel"),
    path("enrolments/", grid.enrolments, name="enrolments"),
    path("students/", grades.grade_list, name="grades"),
    path("students/<int:student>/", grades.grade, name="grade"),
    path("students/<int:student>/change/", grades.change_grade, name="change-grade"),
    path("students/<int:student>/graduate/", review.graduate, name="graduate"),
    path("lost-hours/", lost_hours.lost_hours, name="lost-hours"),
    path("lost-hours/rankings/", lost_hours.rankings, name="rankings"),
]
_plan = [
    path("", plans.plan, name="plan"),
    path("progress/", plans.progress, name="plan-progress"),
    path("stop/", plans.stop, name="stop-plan"),
    path("undo/", plans.undo, name="undo-plan"),
    path("points/<int:point>/", plans.plan, name="plan-point"),
    path("points/<int:point>/accept/", plans.accept, name="accept-plan"),
    path("points/<int:point>/excel/", plans.excel, name="plan-excel"),
    path("decisions/<int:decision>/", plans.decision_students, name="plan-decision"),
]
_mine = [
    path("", week.my_week, name="my-week"),
    path("missing/", week.my_missing, name="my-missing"),
    path("respond/", week.respond, name="respond"),
    path("data/", files.my_data, name="my-data"),
    path("classes/", files.my_classes, name="my-classes"),
    path("availability/", availability.my_availability, name="my-availability"),
    path("feed/", files.renew_feed, name="renew-feed"),
    *(
        path(f"{kind}/", files.my_file, {"kind": kind}, name=f"my-{kind}")
        for kind in ("print", "excel", "calendar")
    ),
]
_link_sent = auth.PasswordResetDoneView.as_view(template_name="accounts/sent.html")
_set_password = auth.PasswordResetConfirmView.as_view(
    template_name="accounts/password.html",
    post_reset_login=True,
    post_reset_login_backend=PASSWORD_BACKEND,
    success_url=reverse_lazy("home"),
)
_change_password = auth.PasswordChangeView.as_view(
    template_name="accounts/password.html",
    success_url=reverse_lazy("home"),
    extra_context={"validlink": True},
)

urlpatterns: list[URLPattern | URLResolver] = [
    path("", home_page.home, name="home"),
    path("first-steps/<slug:step>/", next_step.settle_step, name="settle-step"),
    path("generate/", generating.generate, name="generate"),
    path("runs/<int:pk>/", generating.progress, name="progress"),
    path("runs/<int:pk>/stop/", generating.stop, name="stop"),
    path("plans/", plan_form.plan_offerings, name="plan-offerings"),
    path("plans/demand/", plan_form.demand, name="demand"),
    path("plans/demand/<int:pk>/", plan_form.demand_students, name="demand-students"),
    path("plans/<int:pk>/", include(_plan)),
    path("versions/", versions.version_list, name="version-list"),
    path("versions/latest/grid/", versions.latest, {"page": "grid"}, name="latest-grid"),
    path("versions/latest/publish/", versions.latest, {"page": "publish"}, name="latest-publish"),
    path("versions/<int:pk>/", include(_version)),
    path("approvals/", approvals.approval_list, name="approvals"),
    path("approvals/<int:pk>/", approvals.handle_request, name="request"),
    path("approvals/<int:pk>/answer/", approvals.answer, name="answer"),
    path("lessons/", lessons_given.shortfall, name="lessons-given"),
    path("lessons/week/", lessons_given.week_by_dates, name="week-by-dates"),
    path("lessons/classes/<slug:uid>/", class_dates.class_dates, name="class-dates"),
    path("lessons/classes/<slug:uid>/lesson/", class_dates.lesson, name="lesson"),
    path("lessons/classes/<slug:uid>/change/", class_dates.change_lesson, name="change-lesson"),
    path("reminders/", reminders.reminders, name="reminders"),
    *(route for screen in SCREENS for route in record_pages.routes(screen)),
    path("pick/<slug:kind>/", picker.pick, name="pick"),
    path("disciplines/equivalences/", equivalences.equivalences, name="equivalences"),
    path("students/<int:pk>/history/", histories.history, name="history"),
    path("students/<int:pk>/data/", histories.export_data, name="student-data"),
    path("students/<int:pk>/erase/", histories.erase, name="erase"),
    path("offerings/from-curricula/", from_curricula.create, name="offerings-from-curricula"),
    path("week/", term_settings.week, name="week"),
    path("week/dates/", term_weeks.term_weeks, name="term-weeks"),
    path("grade-rules/", term_settings.grade_rules, name="grade-rules"),
    path("comfort/", term_settings.comfort, name="comfort"),
    path("results/", results.overview, name="results"),
    path("results/<int:pk>/sheet/", results.results_sheet, name="results-sheet"),
    path("results/<int:pk>/pass-the-rest/", results.pass_the_rest, name="pass-the-rest"),
    path("results/<int:pk>/classes/<slug:uid>/", results.class_results, name="class-results"),
    path("terms/next/", next_term.next_term, name="next-term"),
    path("terms/next/<slug:uid>/", next_term.next_term_preview, name="next-term-preview"),
    path("terms/entrants/close/", next_term.no_more_entrants, name="no-more-entrants"),
    path("terms/switch/", navigation.switch_term, name="switch-term"),
    path("spreadsheets/", spreadsheets.spreadsheets, name="spreadsheets"),
    path("spreadsheets/template/", spreadsheets.template, name="template"),
    path("spreadsheets/export/", spreadsheets.export, name="export-data"),
    path("spreadsheets/<int:pk>/", spreadsheets.upload, name="upload"),
    path("spreadsheets/<int:pk>/left-out/", spreadsheets.left_out, name="left-out"),
    path("spreadsheets/undo/<int:pk>/", spreadsheets.undo, name="undo-import"),
    path("problem/import/", problem_file.import_file, name="import-problem"),
    path("problem/export/", problem_file.export_file, name="export-problem"),
    path("me/", include(_mine)),
    path("calendar/<slug:secret>.ics", files.feed, name="feed"),
    path("setup/", first_administrator.setup, name="setup"),
    path("login/", logging_in.log_in, name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("password/", _change_password, name="password_change"),
    path("password/forgot/", logging_in.forgot_password, name="password_reset"),
    path("password/sent/", _link_sent, name="password_reset_done"),
    path("password/<uidb64>/<token>/", _set_password, name="password_reset_confirm"),
    path("accounts/invitations/", invitations.invite, name="invitations"),
    path("accounts/<int:pk>/link/", invitations.new_link, name="new-link"),
    path("tokens/", api_tokens.tokens, name="tokens"),
    path("language/", set_language, name="set_language"),
    path("health/", health.health, name="health"),
    path("api/v1/", api.urls),
]
if settings.SIGN_ON_NAME:
    urlpatterns.append(path("oidc/", include("mozilla_django_oidc.urls")))
