from django.conf import settings
from django.contrib.auth import views as auth
from django.urls import URLPattern, URLResolver, include, path, reverse_lazy
from django.views.i18n import set_language

from courses.accounts.sessions import PASSWORD_BACKEND
from courses.api.routes import api
from courses.views import (
    accounts,
    classes,
    editor,
    equivalences,
    grades,
    grid,
    health,
    home,
    insights,
    invitations,
    picker,
    planning,
    portal,
    problem_file,
    publishing,
    records,
    results,
    review,
    rollover,
    spreadsheets,
    students,
    versions,
)
from courses.views.screens import SCREENS

_version = [
    path("", versions.summary, name="version"),
    path("review/", review.whole_review, name="review"),
    path("review/<slug:topic>/", review.topic_rows, name="review-rows"),
    path("verdict/", review.one_verdict, name="verdict"),
    path("compare/", versions.compare, name="compare"),
    path("copy/", versions.copy, name="copy-version"),
    path("rename/", versions.rename, name="rename-version"),
    path("delete/", versions.delete, name="delete-version"),
    path("repair/", home.repair, name="repair"),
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
    path("lost-hours/", insights.lost_hours, name="lost-hours"),
    path("lost-hours/rankings/", insights.rankings, name="rankings"),
]
_mine = [
    path("", portal.my_week, name="my-week"),
    path("missing/", portal.my_missing, name="my-missing"),
    path("respond/", portal.respond, name="respond"),
    path("data/", portal.my_data, name="my-data"),
    path("classes/", portal.my_classes, name="my-classes"),
    path("availability/", portal.my_availability, name="my-availability"),
    path("feed/", portal.renew_feed, name="renew-feed"),
    *(
        path(f"{kind}/", portal.my_file, {"kind": kind}, name=f"my-{kind}")
        for kind in ("print", "excel", "calendar")
    ),
]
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
    path("", home.home, name="home"),
    path("generate/", home.generate, name="generate"),
    path("runs/<int:pk>/", home.progress, name="progress"),
    path("runs/<int:pk>/stop/", home.stop, name="stop"),
    path("versions/", versions.version_list, name="version-list"),
    path("versions/latest/grid/", versions.latest, {"page": "grid"}, name="latest-grid"),
    path("versions/latest/publish/", versions.latest, {"page": "publish"}, name="latest-publish"),
    path("versions/<int:pk>/", include(_version)),
    path("approvals/", publishing.approvals, name="approvals"),
    path("approvals/<int:pk>/answer/", publishing.answer, name="answer"),
    *(route for screen in SCREENS for route in records.routes(screen)),
    path("pick/<slug:kind>/", picker.pick, name="pick"),
    path("disciplines/equivalences/", equivalences.equivalences, name="equivalences"),
    path("students/<int:pk>/history/", students.history, name="history"),
    path("students/<int:pk>/data/", students.export_data, name="student-data"),
    path("students/<int:pk>/erase/", students.erase, name="erase"),
    path(
        "offerings/from-curricula/",
        planning.offerings_from_curricula,
        name="offerings-from-curricula",
    ),
    path("week/", planning.week, name="week"),
    path("grade-rules/", planning.grade_rules, name="grade-rules"),
    path("comfort/", planning.comfort, name="comfort"),
    path("results/", results.overview, name="results"),
    path("results/<int:pk>/sheet/", results.results_sheet, name="results-sheet"),
    path("results/<int:pk>/pass-the-rest/", results.pass_the_rest, name="pass-the-rest"),
    path("results/<int:pk>/classes/<slug:uid>/", results.class_results, name="class-results"),
    path("terms/next/", rollover.next_term, name="next-term"),
    path("terms/entrants/close/", rollover.no_more_entrants, name="no-more-entrants"),
    path("terms/switch/", planning.switch_term, name="switch-term"),
    path("spreadsheets/", spreadsheets.spreadsheets, name="spreadsheets"),
    path("spreadsheets/template/", spreadsheets.template, name="template"),
    path("spreadsheets/export/", spreadsheets.export, name="export-data"),
    path("spreadsheets/<int:pk>/", spreadsheets.upload, name="upload"),
    path("spreadsheets/<int:pk>/left-out/", spreadsheets.left_out, name="left-out"),
    path("spreadsheets/undo/<int:pk>/", spreadsheets.undo, name="undo-import"),
    path("problem/import/", problem_file.import_file, name="import-problem"),
    path("problem/export/", problem_file.export_file, name="export-problem"),
    path("me/", include(_mine)),
    path("calendar/<slug:secret>.ics", portal.feed, name="feed"),
    path("setup/", accounts.setup, name="setup"),
    path("login/", accounts.log_in, name="login"),
    path("logout/", auth.LogoutView.as_view(), name="logout"),
    path("password/", _change_password, name="password_change"),
    path("password/forgot/", accounts.forgot_password, name="password_reset"),
    path(
        "password/sent/",
        auth.PasswordResetDoneView.as_view(template_name="accounts/sent.html"),
        name="password_reset_done",
    ),
    path("password/<uidb64>/<token>/", _set_password, name="password_reset_confirm"),
    path("accounts/invitations/", invitations.invite, name="invitations"),
    path("accounts/<int:pk>/link/", invitations.new_link, name="new-link"),
    path("tokens/", accounts.tokens, name="tokens"),
    path("language/", set_language, name="set_language"),
    path("health/", health.health, name="health"),
    path("api/v1/", api.urls),
]
if settings.SIGN_ON_NAME:
    urlpatterns.append(path("oidc/", include("mozilla_django_oidc.urls")))
