//! The rules of `docs/architecture.md` for the rooms, which are the folders of `src/`.
//!
//! The checks follow the paths that the code spells out, so they do not see a method's call.

#![expect(clippy::unwrap_used, reason = "a test's helpers fail by panicking")]

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use proc_macro2::{Ident, TokenStream, TokenTree};
use syn::visit::{self, Visit};

const FIRST_ROOM_WITH_IO: &str = "port";

const IO_AND_CLOCKS: &[&str] = &[
    "std::fs",
    "std::net",
    "std::io::stdin",
    "std::io::stdout",
    "std::io::stderr",
    "std::io::Stdin",
    "std::io::Stdout",
    "std::io::Stderr",
    "std::time::Instant",
    "std::time::SystemTime",
    "std::time::UNIX_EPOCH",
];

/// The segments of a path. A module's own path begins with its room.
type Segments = Vec<String>;

/// A path in the code.
struct Mention {
    path: Segments,
    line: usize,
    /// The name that a `use` gives it.
    imported_as: Option<String>,
}

/// What a module says outside its tests.
#[derive(Default)]
struct Module {
    file: String,
    mentions: Vec<Mention>,
    /// The first segment of each path outside a `use`.
    names_used: BTreeSet<String>,
    has_children: bool,
}

impl Module {
    fn import(&self, name: &str) -> Option<&Mention> {
        self.mentions.iter().find(|mention| mention.imported_as.as_deref() == Some(name))
    }

    /// Whether the module imports this only for other modules to find it there.
    fn only_reexports(&self, mention: &Mention) -> bool {
        let is_unused = |name| !self.names_used.contains(name);
        self.has_children && mention.imported_as.as_ref().is_some_and(is_unused)
    }
}

/// Reads a module, and the modules that it declares.
struct Reader<'a> {
    tree: &'a mut Tree,
    path: Segments,
    module: Module,
}

impl Reader<'_> {
    fn read(tree: &mut Tree, path: Segments, file: String, inline: Option<&[syn::Item]>) {
        let parsed = if inline.is_none() { parse(&tree.root.join(&file)) } else { Vec::new() };
        let mut reader = Reader { tree, path, module: Module { file, ..Module::default() } };
        inline.unwrap_or(&parsed).iter().for_each(|item| reader.visit_item(item));
        reader.tree.modules.insert(reader.path, reader.module);
    }

    fn note(&mut self, path: &[&Ident]) {
        let Some(first) = path.first() else { return };
        self.module.names_used.insert(first.to_string());
        if path.len() > 1 {
            let (path, line) = (path.iter().map(ToString::to_string).collect(), line_of(first));
            self.module.mentions.push(Mention { path, line, imported_as: None });
        }
    }

    fn note_use(&mut self, mut path: Segments, tree: &syn::UseTree) {
        let (last, alias, line) = match tree {
            syn::UseTree::Path(step) => {
                path.push(step.ident.to_string());
                return self.note_use(path, &step.tree);
            }
            syn::UseTree::Group(group) => {
                return group.items.iter().for_each(|item| self.note_use(path.clone(), item));
            }
            syn::UseTree::Name(name) => (name.ident.to_string(), None, line_of(&name.ident)),
            syn::UseTree::Rename(name) => {
                (name.ident.to_string(), Some(name.rename.to_string()), line_of(&name.ident))
            }
            syn::UseTree::Glob(glob) => ("*".into(), None, glob.star_token.span.start().line),
        };
        path.extend(Some(last).filter(|last| last != "self"));
        // `use name;` exports a macro that the module itself defines.
        if path.len() > 1 || alias.is_some() {
            let imported_as = alias.or(path.last().cloned());
            self.module.mentions.push(Mention { path, line, imported_as });
        }
    }
}

fn parse(file: &Path) -> Vec<syn::Item> {
    let text = fs::read_to_string(file).map_err(|why| (file, why)).unwrap();
    // Unlike the compiler, syn refuses a range with no start in a slice pattern.
    let text = text.replace(" ..=", " 0..=").replace("[..=", "[0..=");
    syn::parse_file(&text).map_err(|why| (file, why.span().start(), why)).unwrap().items
}

fn line_of(ident: &Ident) -> usize {
    ident.span().start().line
}

/// Whether one of them is `#[cfg(test)]` or `#[cfg(all(test, …))]`.
fn is_for_tests(attributes: &[syn::Attribute]) -> bool {
    let lists = attributes.iter().filter_map(|attribute| attribute.meta.require_list().ok());
    lists.filter(|list| list.path.is_ident("cfg")).any(|list| {
        let condition = list.tokens.to_string().replace(' ', "");
        condition == "test" || condition.starts_with("all(test,")
    })
}

/// The file of `#[cfg_attr(…, path = "file")]`.
fn file_named_by(attribute: &syn::Attribute) -> Option<String> {
    let arguments = attribute.meta.require_list().ok()?.tokens.to_string();
    Some(arguments.split_once("path = \"")?.1.split_once('"')?.0.into())
}

macro_rules! skip_tests {
    ($($visit:ident: $node:ident),* $(,)?) => {$(
        fn $visit(&mut self, node: &syn::$node) {
            if !is_for_tests(&node.attrs) {
                visit::$visit(self, node);
            }
        }
    )*};
}

impl Visit<'_> for Reader<'_> {
    skip_tests! {
        visit_field: Field, visit_impl_item_const: ImplItemConst, visit_impl_item_fn: ImplItemFn,
        visit_item_const: ItemConst, visit_item_enum: ItemEnum, visit_item_fn: ItemFn,
        visit_item_impl: ItemImpl, visit_item_macro: ItemMacro, visit_item_static: ItemStatic,
        visit_item_struct: ItemStruct, visit_item_trait: ItemTrait, visit_item_type: ItemType,
    }

    fn visit_item_mod(&mut self, item: &syn::ItemMod) {
        if is_for_tests(&item.attrs) {
            return;
        }
        self.module.has_children = true;
        let path = [&self.path[..], &[item.ident.to_string()]].concat();
        // Paths into a module with a file for each system lead to the first, but all are read.
        let folder = Path::new(&self.module.file).parent().unwrap().display().to_string();
        let by_system = Vec::from_iter(item.attrs.iter().filter_map(file_named_by));
        for (at, file) in by_system.iter().enumerate() {
            let path =
                if at == 0 { path.clone() } else { [&self.path, &by_system[at..=at]].concat() };
            Reader::read(self.tree, path, format!("{folder}/{file}"), None);
        }
        if !by_system.is_empty() {
            return;
        }
        let inline = item.content.as_ref().map(|(_, items)| &items[..]);
        let file = match format!("src/{}.rs", path.join("/")) {
            _ if inline.is_some() => self.module.file.clone(),
            file if self.tree.root.join(&file).exists() => file,
            _ => format!("src/{}/mod.rs", path.join("/")),
        };
        Reader::read(self.tree, path, file, inline);
    }

    fn visit_item_use(&mut self, item: &syn::ItemUse) {
        if !is_for_tests(&item.attrs) {
            self.note_use(Vec::new(), &item.tree);
        }
    }

    /// `pub(in crate::room)` imports nothing.
    fn visit_visibility(&mut self, _: &syn::Visibility) {}

    fn visit_path(&mut self, path: &syn::Path) {
        self.note(&Vec::from_iter(path.segments.iter().map(|segment| &segment.ident)));
        visit::visit_path(self, path);
    }

    /// The arguments of a macro or an attribute have no grammar, so any `a::b` in them is a path.
    fn visit_token_stream(&mut self, stream: &TokenStream) {
        let tokens = Vec::from_iter(stream.clone());
        let (mut path, mut colons) = (Vec::new(), 0);
        for token in &tokens {
            match token {
                TokenTree::Punct(mark) if mark.as_char() == ':' => {
                    colons += 1;
                    continue;
                }
                TokenTree::Ident(_) if colons == 2 => {}
                _ => self.note(&std::mem::take(&mut path)),
            }
            match token {
                TokenTree::Ident(ident) => path.push(ident),
                TokenTree::Group(group) => self.visit_token_stream(&group.stream()),
                _ => {}
            }
            colons = 0;
        }
        self.note(&path);
    }
}

/// Where a path leads.
enum Target {
    Module,
    /// Everything in one of the crate's modules.
    Glob,
    /// An item that this module defines.
    Item(Segments),
    /// The full path of something in another crate.
    Foreign(Segments),
}

/// A crate's modules, and the order of its rooms.
struct Tree {
    root: PathBuf,
    rooms: Vec<String>,
    modules: BTreeMap<Segments, Module>,
}

impl Tree {
    fn read(root: &Path) -> Self {
        let page = fs::read_to_string(root.join("docs/architecture.md")).unwrap();
        let rows = page.lines().skip_while(|line| !line.starts_with("| folder")).skip(2);
        let rooms = rows.map_while(|row| row.strip_prefix('|')?.split('`').nth(1));
        let rooms = rooms.map(|room| room.trim_end_matches('/').into()).collect();
        let mut tree = Self { root: root.into(), rooms, modules: BTreeMap::new() };
        Reader::read(&mut tree, Vec::new(), "src/lib.rs".into(), None);
        tree
    }

    fn of_vonal() -> Self {
        Self::read(env!("CARGO_MANIFEST_DIR").as_ref())
    }

    /// The row of the room that holds a module.
    fn row(&self, module: &[String]) -> Option<usize> {
        self.rooms.iter().position(|room| Some(room) == module.first())
    }

    /// Follows a path from a module through imports and re-exports, noting each module on the way.
    fn resolve(&self, from: &[String], path: &[String], passed: &mut Vec<Segments>) -> Target {
        let mut here = from.to_vec();
        for (at, segment) in path.iter().enumerate() {
            let (child, rest) = ([&here, &path[at..=at]].concat(), &path[at + 1..]);
            let is_child = self.modules.contains_key(&child);
            // In `use anyhow::anyhow`, the first segment is not the name that is imported.
            let import = self.modules[&here].import(segment);
            let import = import.filter(|import| at > 0 || import.path[0] != *segment);
            match (segment.as_str(), import) {
                ("crate", _) => here.clear(),
                ("super", _) => drop(here.pop()),
                ("self", _) => {}
                ("*", _) => return Target::Glob,
                // A function may have the name of the module that it is re-exported from.
                (_, Some(import)) if !is_child || rest.is_empty() => {
                    return self.resolve(&here, &[&import.path, rest].concat(), passed);
                }
                _ if is_child => here = child,
                _ if at == 0 => return Target::Foreign(path.to_vec()),
                _ => return Target::Item(here),
            }
            passed.push(here.clone());
        }
        Target::Module
    }

    /// Each mention, with its module's path and that module.
    fn mentions(&self) -> impl Iterator<Item = (&Segments, &Module, &Mention)> {
        self.modules.iter().flat_map(|(path, module)| {
            module.mentions.iter().map(move |mention| (path, module, mention))
        })
    }

    fn order_faults(&self) -> Vec<String> {
        let mut faults = Vec::new();
        for entry in self.root.join("src").read_dir().unwrap() {
            let name = entry.unwrap().file_name().into_string().unwrap();
            let room = name.trim_end_matches(".rs").to_owned();
            let is_room = room != "lib" && room != "main" && !room.starts_with('.');
            if is_room && !self.rooms.contains(&room) {
                faults.push(format!("src/{name} is not in the table of docs/architecture.md"));
            }
        }
        for (from, module, mention) in self.mentions() {
            let Some(row) = self.row(from) else { continue };
            let mut passed = Vec::new();
            let target = self.resolve(from, &mention.path, &mut passed);
            if let Some(later) = passed.iter().find(|other| self.row(other) > Some(row)) {
                faults.push(format!("{} is in the later room {}", cite(module, mention), later[0]));
            } else if matches!(target, Target::Glob) {
                faults.push(format!("{} hides what is imported", cite(module, mention)));
            }
        }
        faults
    }

    fn io_faults(&self) -> Vec<String> {
        let first_with_io = self.row(&[FIRST_ROOM_WITH_IO.into()]).unwrap();
        let is_io = |path: &Segments| {
            let path = path.join("::") + "::";
            IO_AND_CLOCKS.iter().any(|io| match path.strip_suffix("*::") {
                Some(module) => io.starts_with(module) || module.starts_with(io),
                None => path.starts_with(&format!("{io}::")),
            })
        };
        self.mentions()
            .filter(|(from, ..)| self.row(from).is_some_and(|row| row < first_with_io))
            .filter(|(from, _, mention)| {
                let target = self.resolve(from, &mention.path, &mut Vec::new());
                matches!(target, Target::Foreign(path) if is_io(&path))
            })
            .map(|(_, module, mention)| format!("{} is I/O or a clock", cite(module, mention)))
            .collect()
    }

    /// For each room with a circle, the imports that are part of one.
    fn circles(&self) -> BTreeMap<&str, Vec<String>> {
        let mut imports = BTreeMap::<&str, BTreeMap<&str, (&str, String)>>::new();
        for (from, module, mention) in self.mentions() {
            if let Target::Item(to) = self.resolve(from, &mention.path, &mut Vec::new())
                && let Some(room) = from.first().filter(|&room| to.first() == Some(room))
                && self.modules[&to].file != module.file
                && !module.only_reexports(mention)
            {
                let of_file = imports.entry(&module.file).or_default();
                of_file.entry(&self.modules[&to].file).or_insert((room, cite(module, mention)));
            }
        }
        let leads = |from: &str, to: &str| {
            let (mut seen, mut next) = (BTreeSet::new(), vec![from]);
            while let Some(file) = next.pop() {
                let files = imports.get(file).into_iter().flat_map(BTreeMap::keys);
                next.extend(files.filter(|&&file| seen.insert(file)));
            }
            seen.contains(to)
        };
        let mut circles = BTreeMap::<_, Vec<_>>::new();
        for (from, of_file) in &imports {
            for (to, (room, place)) in of_file.iter().filter(|(to, _)| leads(to, from)) {
                circles.entry(*room).or_default().push(format!("{place} is in {to}"));
            }
        }
        circles
    }
}

fn cite(module: &Module, mention: &Mention) -> String {
    format!("{}:{}: {}", module.file, mention.line, mention.path.join("::"))
}

#[track_caller]
fn assert_none(faults: &[String]) {
    assert!(faults.is_empty(), "\n{}\n", faults.join("\n"));
}

#[test]
fn each_room_is_in_the_table_and_imports_only_from_rows_above_it() {
    assert_none(&Tree::of_vonal().order_faults());
}

#[test]
fn the_rooms_above_port_do_no_io_and_read_no_clock() {
    assert_none(&Tree::of_vonal().io_faults());
}

#[test]
fn the_files_of_a_room_do_not_import_each_other_in_a_circle() {
    let tree = Tree::of_vonal();
    let circles = tree.circles().into_iter();
    assert_none(&Vec::from_iter(circles.map(|(room, imports)| {
        format!("these imports make circles in {room}:\n  {}", imports.join("\n  "))
    })));
}

#[test]
fn the_checks_find_the_faults_of_a_small_crate_and_nothing_else() {
    let files = [
        ("docs/architecture.md", "| folder | job |\n|---|---|\n| `pure` | |\n| `port` | |\n"),
        ("src/lib.rs", "mod port; mod pure; mod stray;"),
        ("src/stray.rs", ""),
        ("src/pure/mod.rs", "mod a; mod b; mod c; pub use {a::A, b::B, c::C}; pub struct Own;"),
        ("src/pure/a.rs", "use super::{B, Own};\nfn f() { m!(x: crate::port::Port); }"),
        ("src/pure/b.rs", "use std::time;\nfn f(_: crate::pure::A) { time::Instant::now(); }"),
        ("src/pure/c.rs", "use super::A; #[cfg(test)] mod t { use {crate::port::*, std::fs}; }"),
        ("src/port.rs", "use std::fs; use crate::pure::C;\nuse crate::pure::*;"),
    ];
    let root = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = root.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).and_then(|()| fs::write(path, text)).unwrap();
    }
    let tree = Tree::read(root.path());
    let order = [
        "src/stray.rs is not in the table of docs/architecture.md",
        "src/port.rs:2: crate::pure::* hides what is imported",
        "src/pure/a.rs:2: crate::port::Port is in the later room port",
    ];
    assert_eq!(tree.order_faults(), order);
    assert_eq!(tree.io_faults(), ["src/pure/b.rs:2: time::Instant::now is I/O or a clock"]);
    let circle = [
        "src/pure/a.rs:1: super::B is in src/pure/b.rs",
        "src/pure/b.rs:2: crate::pure::A is in src/pure/a.rs",
    ];
    assert_eq!(tree.circles(), BTreeMap::from([("pure", circle.map(String::from).to_vec())]));
}
