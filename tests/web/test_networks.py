import re


def upload(owner, table, **options):
    answer = owner.api("POST", "/networks", files={"files": ("links.csv", table)}, data=options)
    assert answer.status_code == 201, answer.text
    return answer.json()


def test_the_api_warns_of_similar_names_or_merges_them(owner):
    table = "From,To,Capacity,SRLG\nP,Q,10,Duct 4\nQ,R,10,Duct-4\nR,P,10,\n"
    apart, merged = upload(owner, table), upload(owner, table, merge_names="true")
    assert (apart["srlgs"], merged["srlgs"]) == (2, 1)
    assert any("Duct-4" in warning for warning in apart["warnings"])


def test_given_figures_line_up_and_are_never_rounded(owner):
    table = "From,To,Capacity,Metric\nP,Q,400,1\nQ,R,0.622,1.23456\nR,P,2.5,30\n"
    page = owner.get(f"/networks/{upload(owner, table)['id']}/").text
    figures = re.findall(r"<td[^>]*>\s*([\d.]+)\s*</td>", page)
    assert figures == ["400.000", "1", "0.622", "1.23456", "2.500", "30"]


def test_a_network_without_srlgs_is_not_said_to_survive_them(owner):
    ring = "From,To,Capacity,SRLG\nP,Q,10,{}\nQ,R,10,\nR,P,10,\n"
    without, with_one = (
        owner.get(f"/networks/{upload(owner, ring.format(srlg))['id']}/").text
        for srlg in ("", "duct")
    )
    assert "No single link or node splits the network. No SRLG is known" in without
    assert "No single link, node or SRLG splits the network.</p>" in with_one
