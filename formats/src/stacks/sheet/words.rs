//! What the text of a cell means.

/// Whether a cell says that a product is ordered, or `None` if it is neither a mark nor a quantity.
pub(super) fn mark(cell: &str) -> Option<bool> {
    let is_one_of = |words: &[&str]| words.iter().any(|word| word.eq_ignore_ascii_case(cell));
    match cell {
        "" | "0" | "-" | "–" | "—" | "☐" => Some(false),
        "1" | "x" | "X" | "×" | "*" | "✓" | "✔" | "☑" | "☒" => Some(true),
        _ if is_one_of(&["yes", "y", "true"]) => Some(true),
        _ if is_one_of(&["no", "n", "false"]) => Some(false),
        _ => quantity(cell),
    }
}

/// Whether a quantity is above zero. That does not depend on which signs group its digits or start its fraction.
pub(super) fn quantity(cell: &str) -> Option<bool> {
    let cell = cell.strip_prefix('+').unwrap_or(cell);
    let (digits, exponent) = cell.split_once(['e', 'E']).unwrap_or((cell, "0"));
    let is_number = digits.contains(|c: char| c.is_ascii_digit())
        && digits.chars().all(|c| c.is_ascii_digit() || c.is_whitespace() || matches!(c, '.' | ',' | '\'' | '’'))
        && exponent.parse::<i32>().is_ok();
    is_number.then(|| digits.contains(|c| matches!(c, '1'..='9')))
}

/// Whether a cell can only be a name.
pub(super) fn is_text(cell: &str) -> bool {
    mark(cell).is_none()
}

/// Headings of a column of customers, the surest first.
pub(super) const CUSTOMER: &[&str] =
    &["customer", "client", "kunde", "cliente", "klant", "buyer", "order", "commande", "auftrag"];
/// Headings of a column of products, the surest first.
pub(super) const PRODUCT: &[&str] =
    &["product", "produit", "produkt", "producto", "prodotto", "item", "article", "artikel", "sku", "part", "pattern"];
/// Headings of a column of quantities.
pub(super) const QUANTITY: &[&str] =
    &["quantity", "qty", "quantité", "menge", "anzahl", "cantidad", "units", "count", "amount"];

/// Headings of a column of free text.
pub(super) const NOTE: &[&str] = &["note", "comment", "remark", "description", "status", "bemerkung", "remarque"];

/// The rank in `nouns` of the one that `cell` spells, as in `Customers`, `customer_id` or `Qty (pcs)`.
pub(super) fn heading(cell: &str, nouns: &[&str]) -> Option<usize> {
    const ENDINGS: &[&str] = &["", "s", "n", "id", "name", "no", "nr", "number", "code", "ref", "ordered"];
    let bare = cell.split(['(', '[', '（']).next().unwrap_or(cell);
    let word: String = bare.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect();
    // A separate `N` or `S` tells products apart, as in `Product S`.
    let ends_in_initial = bare.split_whitespace().skip(1).last().is_some_and(|last| last.len() == 1);
    nouns.iter().position(|noun| !ends_in_initial && word.strip_prefix(noun).is_some_and(|end| ENDINGS.contains(&end)))
}

/// Whether `cell` heads a column of names, as `Customer` or `Customer / Product` do.
pub(super) fn is_corner(cell: &str) -> bool {
    let first = cell.split(['/', '\\']).next().unwrap_or(cell);
    cell == "#" || [CUSTOMER, PRODUCT, &["name", "id", "nr", "number"]].iter().any(|n| heading(first, n).is_some())
}

/// Headings of what is known of a customer or a product, and is no order.
pub(super) const ATTRIBUTE: &[&str] =
    &["price", "unitprice", "preis", "prix", "precio", "cost", "stock", "priority", "year", "date", "week", "zip"];

/// The words of `cell`, in lower case.
fn words_of(cell: &str) -> Vec<String> {
    cell.split(|c: char| !c.is_alphabetic()).filter(|word| !word.is_empty()).map(str::to_lowercase).collect()
}

/// Whether `cell` heads identifiers, as `Account no.`, `CustomerID` or `Kundennummer` do.
pub(super) fn is_identifier(cell: &str) -> bool {
    const ANYWHERE: &str = "id sku ean code código codigo codice numéro número numero phone postcode";
    const LAST: &str = "no nr num number ref reference index key account";
    let words = words_of(cell);
    let is_in = |list: &str, word: &String| list.split(' ').any(|known| known == word);
    // `Desk no. 5` is a name.
    !cell.contains(|c: char| c.is_ascii_digit())
        && (words.iter().any(|word| is_in(ANYWHERE, word))
            || words.last().is_some_and(|word| is_in(LAST, word) || word.ends_with("nummer"))
            || cell.contains(['#', '№', '°'])
            || cell.strip_suffix("ID").or(cell.strip_suffix("Id")).is_some_and(|it| it.ends_with(char::is_lowercase)))
}

/// What spreadsheets and their users call totals. Content decides; a name only tips the balance.
const TOTAL: &str = "total totals subtotal sum sums summe gesamt insgesamt zusammen ergebnis gesamtergebnis \
    zwischensumme totaal eindtotaal totale totali totaux totales totais somme somma soma suma summa totalt razem \
    ogółem celkem összesen yhteensä toplam итого итог всего сумма σύνολο σ ς 合計 総計 小計 計 合计 总计 總計 小计 합계 \
    총계 المجموع overall count anzahl";

/// Words that mean totals only on their own, as the `All` of pandas does.
const EVERYTHING: &str = "all alle tous tout todos tutti ∑";

/// Whether `cell` says nothing but that its line holds totals.
pub(super) fn is_total(cell: &str) -> bool {
    let cell = cell.trim_matches([':', '.', '(', ')', '*', ' ']).to_lowercase();
    let bare = ["grand ", "sub-", "sub "].iter().find_map(|prefix| cell.strip_prefix(prefix)).unwrap_or(&cell);
    TOTAL.split(' ').chain(EVERYTHING.split(' ')).any(|word| word == bare)
}

/// Whether `cell` speaks of totals, as `Total qty` does, but also `Total Energies`.
pub(super) fn mentions_total(cell: &str) -> bool {
    let words = words_of(cell);
    let is_telling = |word: &String| word.starts_with("gesamt") || TOTAL.split(' ').any(|known| known == word);
    let is_a_noun = |word: &str| [CUSTOMER, PRODUCT, QUANTITY].iter().any(|nouns| heading(word, nouns).is_some());
    let counts_a_noun = match &words[..] {
        [all, noun] => EVERYTHING.split(' ').any(|word| word == all) && is_a_noun(noun),
        _ => is_a_noun(cell),
    };
    is_total(cell) || counts_a_noun || words.iter().any(is_telling)
}

/// Whether two names differ only in a number, or in a last letter that stands alone and goes up by one.
pub(super) fn are_in_series(first: &str, second: &str) -> bool {
    fn before_number(name: &str) -> Option<&str> {
        Some(name.trim_end_matches(|c: char| c.is_ascii_digit())).filter(|stem| stem.len() < name.len())
    }
    fn last_letter(name: &str) -> Option<(&str, u32)> {
        let (offset, letter) = name.char_indices().next_back()?;
        (!name[..offset].ends_with(char::is_alphabetic)).then_some((&name[..offset], letter.into()))
    }
    before_number(first).is_some_and(|stem| before_number(second) == Some(stem))
        || last_letter(first).is_some_and(|(stem, letter)| last_letter(second) == Some((stem, letter + 1)))
}
