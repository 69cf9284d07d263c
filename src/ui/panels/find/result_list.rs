//! The find bar's list of matches in a folder. The matches themselves are the workspace's.

use crate::commands::{Command, Key, KeyName};
use crate::document::search::Direction;
use crate::ui::panels::list::List;
use crate::workspace::project::folder_search::Results;
use crate::workspace::{Query, Workspace};
use std::path::PathBuf;

pub struct ResultList {
    pub root: PathBuf,
    pub list: List,
    /// The results are from this bar, and so Enter need not search again.
    has_searched: bool,
    /// The result that the workspace was at, when the list last followed it.
    followed: Option<usize>,
}

impl ResultList {
    pub fn new(root: PathBuf, has_searched: bool, workspace: &Workspace) -> Self {
        let mut own = Self { root, list: List::new(0, 10), has_searched, followed: None };
        own.followed = own.results(workspace).and_then(|it| it.current);
        own.follow(workspace);
        own
    }

    pub fn results<'a>(&self, workspace: &'a Workspace) -> Option<&'a Results> {
        workspace.results.as_ref().filter(|it| it.root == self.root)
    }

    pub fn follow(&mut self, workspace: &Workspace) {
        let (len, current) =
            self.results(workspace).map_or((0, None), |it| (it.hits.len(), it.current));

        self.list.set_len(len);
        if std::mem::replace(&mut self.followed, current) != current {
            current.inspect(|&row| self.list.select(row));
        }
    }

    /// Whether an arrow or a page key is for the list. Until a row is selected, Up is for earlier searches.
    pub fn takes(&self, key: Key, query: &Query, workspace: &Workspace) -> bool {
        self.is_for(query, workspace)
            && self.list.len() > 0
            && (key.name != KeyName::Up || self.list.selected().is_some())
    }

    fn is_for(&self, query: &Query, workspace: &Workspace) -> bool {
        self.results(workspace).is_some_and(|it| it.query == *query)
    }

    pub fn search(&mut self, query: Query) -> Command {
        (self.has_searched, self.list) = (true, List::new(0, self.list.height()));
        Command::SearchUnder(self.root.clone(), query)
    }

    /// What Enter does, unless it is to search: it goes to the selected row, and from there to the next.
    pub fn chosen(&self, query: &Query, workspace: &Workspace) -> Option<Command> {
        let may_have_any =
            self.results(workspace).is_some_and(|it| it.is_running() || !it.hits.is_empty());
        let command = match self.list.selected() {
            Some(row) if Some(row) != self.followed => Command::ShowResult(row),
            None if !self.has_searched => return None,
            _ => Command::NextResult(Direction::Forward),
        };
        (may_have_any && self.is_for(query, workspace)).then_some(command)
    }
}
