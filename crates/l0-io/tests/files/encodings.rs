use encoding_rs::{BIG5, EUC_KR, GBK, SHIFT_JIS, WINDOWS_1250, WINDOWS_1251, WINDOWS_1252};
use l0_io::{Reader, Roles};

use crate::{assert_refused, text};

#[test]
fn a_legacy_encoding_is_found_and_noted() {
    for (encoding, names) in [
        (WINDOWS_1251, ["площадь", "этаж", "цена"]),
        (WINDOWS_1250, ["długość", "szerokość", "ciężar"]),
        (GBK, ["面积", "楼层", "价格"]),
        (BIG5, ["面積", "樓層", "價格"]),
        // The second byte of the first character is a `|`.
        (SHIFT_JIS, ["ポイント", "面積", "価格"]),
        (EUC_KR, ["면적", "층수", "가격"]),
        (WINDOWS_1252, ["Größe", "Höhe", "Länge"]),
        (WINDOWS_1252, ["crème", "qualité", "coût"]),
        (WINDOWS_1252, ["µg/m³", "°C", "€"]),
    ] {
        let contents = format!("{}\n1,2,3\n4,5,6\n", names.join(","));
        let mut reader = Reader::new();
        let read = reader.matrix(&text(encoding.encode(&contents).0)).unwrap();
        assert_eq!(read.names.unwrap(), names);
        assert!(reader.take_notes()[0].to_lowercase().contains(&encoding.name().to_lowercase()));
    }
}

#[test]
fn words_far_down_the_file_settle_the_encoding() {
    // In GBK, the first of these is also valid UTF-8.
    let rows = ["女", "男", "未知", "其他情况"].map(|word| format!("{word},1\n")).concat();
    let contents = format!("k,y\n{}{rows}", "a,1\n".repeat(100_000));
    let bytes = GBK.encode(&contents).0;
    let read = Reader::new().table(&text(&bytes), &Roles::new("y")).unwrap();
    assert_eq!(read.names, ["k=其他情况", "k=女", "k=未知", "k=男"]);
    let spoilt = [&bytes[..], &b"a,1\n".repeat(300_000), b"\xff,1\n"].concat();
    assert_refused(Reader::new().matrix(&text(spoilt)), &["line 400006", "--encoding"]);
}
