use std::path::Path;

use anyhow::Result;

use crate::profile::Profile;
use crate::store::catalog::{CatalogItem, built_in};
use crate::store::document;

impl CatalogItem for Profile {
    const KIND: &str = "profile";
    const BUILT_IN: &[(&str, &str)] = built_in!("profiles": "plain", "tvc", "tvc22", "tvc-console", "plus4", "c64", "rs-demo-1", "rs-demo-3", "basic-board", "at-keyboard", "vt100", "cpm", "ansi-bbs", "petscii-bbs", "model-100");

    fn parse(name: &str, text: &str, origin: &str) -> Result<Self> {
        Ok(Self { name: name.to_owned(), source: text.into(), ..document::parse(text, origin)? })
    }

    fn given_as(self, path: &Path) -> Self {
        Self { given_file: Some(path.into()), ..self }
    }
}

#[test]
fn the_flag_that_is_advised_for_a_dialect_chooses_it() {
    use crate::basic::Dialect;
    for &dialect in <Dialect as strum::VariantArray>::VARIANTS {
        let is_advised = |(name, _): &&(_, _)| Dialect::flags([dialect]) == format!("-p {name}");
        let (name, text) = Profile::BUILT_IN.iter().find(is_advised).unwrap();
        assert_eq!(Profile::parse(name, text, name).unwrap().basic, Some(dialect));
    }
}
