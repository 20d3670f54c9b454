//! A SunSpec model as its JSON file defines it.

use serde::Deserialize;

#[derive(Deserialize)]
pub struct Model {
    pub id: u16,
    pub group: Group,
}

#[derive(Deserialize)]
pub struct Group {
    pub name: String,
    pub label: Option<String>,
    pub desc: Option<String>,
    #[serde(rename = "type", default)]
    pub kind: String,
    /// Zero means as many as the model's length has room for.
    pub count: Option<NumberOrPoint>,
    #[serde(default)]
    pub points: Vec<Point>,
    #[serde(default)]
    pub groups: Vec<Group>,
}

#[derive(Deserialize)]
pub struct Point {
    pub name: String,
    pub label: Option<String>,
    pub desc: Option<String>,
    #[serde(rename = "type")]
    pub kind: String,
    pub size: Option<u16>,
    pub count: Option<u16>,
    pub sf: Option<NumberOrPoint>,
    pub units: Option<String>,
    pub access: Option<String>,
    #[serde(rename = "static")]
    pub fixed: Option<String>,
    #[serde(default)]
    pub symbols: Vec<Symbol>,
}

#[derive(Deserialize)]
pub struct Symbol {
    pub name: String,
    pub value: i64,
    pub label: Option<String>,
    pub desc: Option<String>,
}

/// A number, or the name of the point that holds it.
#[derive(Deserialize)]
#[serde(untagged, expecting = "expected a whole number or the name of a point")]
pub enum NumberOrPoint {
    Number(i32),
    Point(String),
}

impl Group {
    /// Whether the point `name` counts a group in it, at any depth.
    pub fn is_counted_by(&self, name: &str) -> bool {
        let names = |inner: &Self| matches!(&inner.count, Some(NumberOrPoint::Point(count)) if count == name);
        self.groups
            .iter()
            .any(|inner| names(inner) || inner.is_counted_by(name))
    }

    /// Whether a point in it, at any depth, has the scale register `name`.
    pub fn scales_by(&self, name: &str) -> bool {
        let names =
            |point: &Point| matches!(&point.sf, Some(NumberOrPoint::Point(sf)) if sf == name);
        self.points.iter().any(names) || self.groups.iter().any(|inner| inner.scales_by(name))
    }
}
