import pytest

from concat_assets_tests.builders import record, shared
from concat_assets_tests.catalog.linking.network import Network, book, person

SHEVCHENKO = "$aШевченко$bТ. Г.$gТарас Григорович$f1814-1861"
NLR = "RU\\NLR\\AUTH\\77"


@pytest.fixture(scope="module")
def network(tmp_path_factory):
    kyiv = [
        person("1", SHEVCHENKO),
        person("2", "$aШевченко$gТарас$f1814-1861"),
        person("3", "$aЛем$gСтанислав"),
        person("4", "$8ukrukr$aМанн$gТомас"),
        person("unused", "$aОлесь$gОлександр"),
        person("pen", "$aВовчок$gМарко", "500 #1 $3real$aВілінська$gМарія"),
        person("real", "$aВілінська$gМарія"),
        record("001 topic", "250 ## $aКритика", leader="00000nx  j2200000   450 "),
        book("k1", "Кобзар", "700 #1 $32$aШевченко$bТ.$4070", "702 #1 $aБойчук$bМ.", "606 ## $aПоезія"),
        book("k2", "Про поета", "600 #1 $31$aШевченко$bТ. Г.$xБіографія", "600 #1 $32$aШевченко$xБіографія",
             "600 #1 $32$aШевченко$3topic$xКритика", "606 ## $3gone$aПоети", year=1964),
        book("k3", "Солярис", "700 #1 $93$aЛем$bС.", "701 #1 $34$aМанн$bТ.", language="rus"),
        book("k4", "Оповідання$fМарко Вовчок$gпередмова І. Франка ; ред. П. Куліша", "700 #1 $3pen$aВовчок",
             "702 #1 $aКуліш$bП."),
        book("k5", "Есеї", "700 #1 $3(DE-588)1$aРот$gЙозеф"),
        book("borrowed", "Поеми", f"700 #1 $3{NLR}$aШевченко$bТ."),
        book("updated", "Гайдамаки", "700 #1 $3A000000001-ukr$aШевченко$bТ."),
    ]  # fmt: skip
    odesa = [
        person(NLR, "$aШевченко$bТ. Г.$gТарас Григорьевич$f1814-1861", language="rus"),
        book("o1", "Кобзарь", "700 #1 $3RU NLR auth 77$aШевченко$bТ. Г.", language="rus"),
    ]
    return Network(
        tmp_path_factory.mktemp("relinking"), "[merging]\nomit_unused = true\n", kyiv=kyiv, odesa=odesa
    )


def test_a_link_moves_to_the_union_record_with_its_heading_and_keeps_the_relator(network):
    assert network.headings("k1")[0] == f"700 #1 $3{network.union_id('1')}-ukr{SHEVCHENKO}$4070"


def test_a_link_in_another_spelling_reaches_the_record_in_the_language_of_the_heading(network):
    name = "$aШевченко$bТ. Г.$gТарас Григорьевич$f1814-1861"
    assert network.headings("o1") == [f"700 #1 $3{network.union_id('1')}-rus{name}"]


def test_two_subjects_that_now_name_one_record_become_one_and_subdivisions_stay(network):
    name = f"600 #1 $3{network.union_id('1')}-ukr{SHEVCHENKO}"
    topic = f"$3{network.union_id('topic')}-ukr$xКритика"
    assert network.headings("k2")[:-1] == [f"{name}$xБіографія", name + topic]


def test_a_link_to_a_missing_record_is_reported_and_kept_with_its_library(network):
    assert network.headings("k2")[-1] == "606 ## $9(kyiv)gone$aПоети"
    problems = network.exported("link_problems.csv").filter(problem="missing_record")
    assert problems["record_id", "tag", "link"].rows() == [("k2", "606", "gone"), ("k5", "700", "(DE-588)1")]


def test_another_agencys_number_is_not_taken_for_the_librarys_own(network):
    assert network.links("k5")[0][0] == "provisional"


@pytest.mark.parametrize("book_id", ["borrowed", "updated"])
def test_a_link_may_name_another_librarys_record_or_a_union_record(network, book_id):
    assert network.links(book_id) == [("relinked", network.union_id("1"))]


def test_a_name_in_the_statement_without_a_field_is_reported_even_if_inflected(network):
    problems = network.exported("link_problems.csv").filter(problem="untraced_name")
    assert problems["record_id", "heading"].rows() == [("k4", "І. Франка")]


def test_links_csv_has_each_name_field_by_its_tag_and_occurrence(network):
    links = network.exported("links.csv")
    assert links.columns[:6] == ["library", "record_id", "tag", "occurrence", "union_id", "how"]
    assert links.filter(record_id="k2")["tag", "occurrence"].rows() == [("600", n) for n in "123"]


def test_usage_counts_each_book_once_and_leaves_out_the_own_name(network):
    usage = network.rows(
        "SELECT books, titles, coauthors, subjects, years FROM authority_usage WHERE record_id = '2'"
    )
    assert usage == [(2, ["kobzar", "pro poeta"], ["boichuk"], ["poeti", "poeziia"], [1964, 2000])]


def test_books_settle_a_language_that_neither_letters_nor_the_record_do(network):
    settled = dict(network.rows("SELECT record_id, heading_language FROM authority_usage"))
    assert (settled["3"], settled["4"], settled[NLR]) == ("rus", None, None)


def test_unused_records_are_left_out_unless_a_used_one_refers_to_them(network):
    assert network.rows("FROM omitted_entities") == [(network.union_id("unused"),)]
    published = {union_id for (union_id,) in network.rows("SELECT union_id FROM published_authorities")}
    assert network.union_id("real") in published
    assert network.union_id("unused") not in published


def test_a_second_build_links_no_book_anew(network):
    assert [counts["records linked anew"] for counts in network.link()] == [0, 0]


def test_links_of_real_catalogues_resolve(tmp_path):
    def library(name, format):
        files = (f"{kind} = {{ file = '{shared(f'samples/{format}-{name}-{kind}.xml.gz')}' }}\n"
                 for kind in ("authorities", "bibs"))  # fmt: skip
        return f'format = "{format}"\n{"".join(files)}'

    network = Network(tmp_path, koha=library("koha", "marc21"), bnf=library("bnf", "unimarc"))
    relinked = network.exported("links.csv").filter(how="relinked")
    assert relinked.filter(relinked["tag"].is_in(["100", "600", "700"])).height == 492
    assert relinked.filter(library="bnf").height == 32
