"""The playground as a reader meets it: by the roles and names of its parts."""

from urllib.parse import urlencode

PATIENCE = 60_000  # milliseconds, for a busy machine
SETTLED = "body:not(.busy) [role=tabpanel]:not([hidden], [aria-busy])"
ENDLESS = 'print "before"; while true { skip; }'


class Visitor:
    """`problems` collects each script error, and each request that leaves the site."""

    def __init__(self, page, site):
        self.page, self.site, self.problems = page, site, []
        page.on("pageerror", lambda error: self.problems.append(error))
        page.on("dialog", lambda dialog: self.problems.append(dialog.message))
        page.on("console", self._hear)
        page.context.on("request", self._watch)
        self.program = page.get_by_role("textbox", name="Program")
        self.output = page.get_by_role("log", name="Printed by Run")
        self.step = page.locator("#panes #step")

    def _hear(self, message):
        if "Content Security Policy" in message.text:
            self.problems.append(message.text)

    def _watch(self, request):
        if not request.url.startswith((self.site, "blob:", "file:")):
            self.problems.append(request.url)

    def link(self, **fields):
        return f"{self.site}#{urlencode({'v': 1, **fields})}"

    def open(self, **fields):
        self.page.goto(self.link(**fields))
        self.settle()

    def settle(self):
        self.page.wait_for_selector(SETTLED)

    def click(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def choose(self, name, option):
        self.page.get_by_role("combobox", name=name).select_option(option)

    def open_example(self, name):
        self.click("Examples")
        self.page.get_by_role("button", name=name).click()

    def own_programs(self):
        """Each as the list shows its text."""
        self.click("My programs")
        listed = self.page.locator("#program-list .choice code").all_text_contents()
        self.page.keyboard.press("Escape")
        return listed

    def in_another_tab(self):
        return Visitor(self.page.context.new_page(), self.site)

    def type(self, text):
        self.program.click()
        self.page.keyboard.press("Control+A")
        self.page.keyboard.type(text)

    def run(self):
        self.click("Run")
        self.settle()
        return self.output.text_content()

    def text(self):
        return "\n".join(self.program.locator(".cm-line").all_text_contents())
