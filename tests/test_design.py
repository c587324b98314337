from listbuilder.office.officers.templatetags.tabs import Tab, current
from tests.fixtures.browser import sign_in
from tests.fixtures.lists import page_of

# The lowest contrast of an accent with what it is drawn on, over the colours that a party may set.
LOWEST_CONTRAST = """() => {
  const pen = new OffscreenCanvas(1, 1).getContext("2d", {willReadFrequently: true});
  const luminance = (token) => {
    document.body.style.color = `var(--${token})`;
    pen.fillStyle = getComputedStyle(document.body).color;
    pen.fillRect(0, 0, 1, 1);
    const [r, g, b] = [...pen.getImageData(0, 0, 1, 1).data].map((v) =>
      v <= 10 ? v / 255 / 12.92 : ((v / 255 + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const hues = Array.from({length: 24}, (_, n) => `hsl(${15 * n} 100% 50%)`);
  return Math.min(...["white", "black", ...hues].flatMap((brand) => {
    document.documentElement.style.setProperty("--brand", brand);
    const accent = luminance("accent");
    const grounds = ["page", "surface", "sunken", "accent-soft", "on-accent"].map(luminance);
    return grounds.map((ground) => Math.max(accent / ground, ground / accent));
  }));
}"""


def test_any_party_colour_keeps_its_contrast(page):
    page.goto("/lists/")
    for theme in "light", "dark":
        page.emulate_media(color_scheme=theme)
        assert page.evaluate(LOWEST_CONTRAST) >= 4.5, theme


def test_the_current_tab_has_the_longest_matching_address():
    home, people = Tab("Home", "/e/"), Tab("People", "/e/people/", also=("/e/invite/",))
    paths = "/e/dates/", "/e/people/3/", "/e/invite/", "/other/"
    assert [current([home, people], path) for path in paths] == [home, people, people, None]


def test_an_elections_tabs_fold_into_a_menu_on_a_phone(page_without_js, draft, officer):
    page = page_without_js
    sign_in(page, officer)
    page.goto(page_of(draft, "list"))
    tabs = page.get_by_role("navigation", name="This election")
    menu, log = tabs.get_by_text("Menu: The list"), tabs.get_by_role("link", name="Log")
    assert (menu.is_visible(), log.is_visible()) == (False, True)
    page.set_viewport_size({"width": 320, "height": 600})
    assert not log.is_visible()
    assert tabs.bounding_box()["height"] < 60
    menu.click()
    assert log.is_visible()
