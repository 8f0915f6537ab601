from playwright.sync_api import expect


def test_an_administrator_rewords_a_sentence_sees_it_as_they_type_and_goes_back(administrator_page, assert_accessible):
    page = administrator_page
    page.goto("/desk/house-style/")
    sheet = page.locator(".sheet")
    page.get_by_label("Name", exact=True).fill("Nordbörsen")
    expect(sheet).to_contain_text("Nordbörsen will re-calculate")
    assert_accessible(page)

    page.get_by_role("link", name="Closings").click()
    page.get_by_label("The series marker").fill("Each new name ends in {mark}.")
    expect(page.locator("#preview")).to_contain_text("{mark} is not a placeholder")
    page.get_by_label("The series marker").fill("Each new name ends in {marker}.")
    expect(page.locator(".house-style-in-hand")).to_contain_text("Each new name ends in X.")
    expect(page.locator(".house-style-in-hand")).to_be_in_viewport()
    assert_accessible(page)
    page.get_by_role("button", name="Save as a new version").click()
    expect(page.get_by_text("Version 1 is saved")).to_be_visible()

    page.get_by_role("link", name="History").click()
    expect(page.locator("ins")).to_have_text("Each new name ends in {marker}.")
    assert_accessible(page)
    page.once("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Go back to Exdate’s defaults").click()
    expect(page.get_by_role("heading", name="Version 2")).to_be_visible()
