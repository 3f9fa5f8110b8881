//! What is written reads back, and a file survives a failed attempt to replace it.

use super::{Session, value};

fn with_file(test: impl FnOnce(&mut Session)) {
    let (folder, mut session) = (tempfile::tempdir().unwrap(), Session::new());
    session.text(&format!("file := {:?}", folder.path().join("data")));
    test(&mut session);
}

#[test]
fn a_file_is_replaced_only_by_a_body_that_finishes() {
    with_file(|session| {
        session.text("ToFile(file) Write({1,2})");
        assert!(session.run("ToFile(file) [Write(0); Head({});]").is_err());
        assert!(session.run("ToFile(file) [Write(0); Exit(1);]").is_err());
        session.text("ToFile(file) Write(Append(FromFile(file) Read(), 3))");
        assert_eq!(session.text("FromFile(file) Read()"), "{1,2,3}");
        assert!(session.run("ToFile(file) [Write(4); Exit();]").is_err());
        assert_eq!(session.text("FromFile(file) Read()"), "4");
    });
}

#[test]
fn values_written_in_a_row_read_back_one_by_one() {
    for values in ["1,-2", "a,(b+c)*d", "x,-1.50,-y", "{1},-2/3"] {
        let reads = vec!["Read()"; values.matches(',').count() + 1].join(",");
        let code = format!("(FromString(ToString() Write({values})) {{{reads}}}) = {{{values}}}");
        assert_eq!(value(&code), "True", "{values}");
    }
    assert_eq!(value(r#"ToString() Write(a, Atom("-"), b)"#), r#""a-b""#);
}

#[test]
fn lines_are_data_only_in_a_text_without_semicolons() {
    assert_eq!(
        value(r#"FromString("\"a;\"\n-2\n\nf(1,\n2)+\n3\n(4)") {Read(), Read(), Read(), Read()}"#),
        r#"{"a;",-2,f(1,2)+3,4}"#
    );
    assert_eq!(value(r#"FromString("1\n-2;") Read()"#), "1-2");
}

#[test]
fn arrays_and_associations_read_back_as_what_they_were() {
    let session = &mut Session::new();
    session.text("t := Association'CreateFromList({{k, Array'CreateFromList({-1, Hold(1+1)})}})");
    session.text("a := Association'Get(FromString(ToString() Write(t)) Read(), k)");
    assert_eq!(
        session.text("{GenericTypeName(a), IsNumber(Array'Get(a, 1)), Array'Get(a, 2)}"),
        r#"{"Array",True,1+1}"#
    );
}

#[test]
fn a_name_that_cannot_be_read_back_gets_a_note() {
    with_file(|session| {
        assert!(
            session
                .printed(r#"ToFile(file) Write({Atom("a b")})"#)
                .contains("will not give it back")
        );
        assert_eq!(session.printed("ToFile(file) Write({a, 1, \"a b\"})"), "");
    });
}

#[test]
fn a_profile_counts_calls_matches_and_misses() {
    let session = &mut Session::new();
    session.text("10 # f(0) <-- 1\n20 # f(_n) <-- n*f(n-1)");
    let table = session.printed("Profile(f(5))");
    let counts = |rule: &str| {
        let line = table.lines().find(|line| line.contains(rule)).unwrap();
        line.split_whitespace()
            .take(4)
            .collect::<Vec<_>>()
            .join(" ")
    };
    assert_eq!(counts("f(0) <-- 1    [cell, line 1]"), "f 6 1 5");
    assert_eq!(counts("n*f(n-1)    [cell, line 2]"), "f 5 5 0");
}
