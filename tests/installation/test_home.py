from pytest_django.asserts import assertContains, assertNotContains


def test_people_see_only_their_own_elections(officer_client, outsider_client, client):
    assertContains(officer_client.get("/"), "Regional list")
    assertNotContains(outsider_client.get("/"), "Regional list")
    assertNotContains(client.get("/"), "Regional list")
