(** The parts of an inner range, computed from the constraints by the rule of docs/ranges.md. *)
From Coq Require Import String List ZArith QArith Qminmax.
From Refimpl.Checker Require Import Claims Lists Sums Arithmetic Tries Tables Matrix.
Import ListNotations.

(** Here a gcd decides what the rows are, so it is Coq's own, after one step of Euclid's. *)
Definition gcd (a b : Z) : Z := Z.gcd (a mod b) b.
Local Instance exact_gcd : Hint := gcd.

Definition named (A : Type) := list (string * A).
Definition packing (weights : vector) (capacity : Q) : row :=
  {| weights := weights; minimum := 0; capacity := capacity |}.
Definition largest {A} (l : list A) (f : A -> Q) : Q := fold_left (fun q a => Qmax q (f a)) l 0.

(** * Normal rows: those that can bind, on the variables that fit, in coprime integers, and each only once *)

Definition in_lowest_terms (weights : vector) (capacity : Q) : row :=
  let numbers := capacity :: map' snd weights in
  let d := fold_left (fun d q => lcm_hint d (Qden q)) numbers 1%positive in
  let g := fold_left (fun g q => gcd (Qnum (over d q)) g) numbers 0%Z in
  let whole q := inject_Z (Qnum (over d q) / g) in
  packing (map' (fun '(j, a) => (j, whole a)) weights) (whole capacity).

Definition compare_rows (r s : row) : comparison :=
  lexically (capacity r ?= capacity s)
    (compare_lists (fun '(j, a) '(k, b) => lexically (compare_indices j k) (a ?= b)) (weights r) (weights s)).

Definition normal_rows (oversized : set) (constraints : named row) : named row :=
  let binding := flat_map' (fun '(name, r) =>
    let kept := filter' (fun '(j, a) => is_positive a && negb (member oversized j)) (weights r) in
    if at_most (sum' kept snd) (capacity r) then []
    else [(name, in_lowest_terms (sort (fun a b => compare_indices (fst a) (fst b)) kept) (capacity r))])
    constraints in
  let sorted := sort (fun '(a, r) '(b, s) => lexically (compare_rows r s) (String.compare a b)) binding in
  fold_left (fun firsts '(name, r) =>
    match firsts with
    | (_, s) :: _ => if is_eq (compare_rows r s) then firsts else (name, r) :: firsts
    | [] => [(name, r)]
    end) sorted [].

(** A variable's size is its sum of a_ij / b_i. *)
Definition sizes (rows : list row) : table := combination (map' (fun r => (/ capacity r, weights r)) rows).

Definition is_unit (r : row) : bool := forallb (fun '(_, a) => Qeq_bool a 1) (weights r).

Definition are_disjoint (rows : list row) : bool :=
  let uses := table_of (flat_map' (fun r => ones (map' fst (weights r))) rows) in
  forallb (fun '(_, n) => at_most n 1) (elements uses).

(** How many of its heaviest variables the row can hold. *)
Definition heaviest_that_fit (r : row) : Q :=
  let step '(n, load) a := let load := add load a in (if at_most load (capacity r) then n + 1 else n, load) in
  fst (fold_left step (sort (fun a b => b ?= a) (map' snd (weights r))) (0, 0)).

(** * The parts. Each comes with the names by which duals refer to its rows. *)

Definition indices_of {A} (l : named A) : named index := map' (fun '(i, (name, _)) => (name, i)) (numbered l).

Definition listed (fixed : list index) (width : Q) (rows : named row) : part * named index :=
  (Listed fixed width (map' snd rows), indices_of rows).

Definition with_capacities (rows : named row) (f : row -> Q) : named row :=
  map' (fun '(name, r) => (name, packing (weights r) (f r))) rows.

Section Parts.
  Variables (variables : named index) (rows : named row).  (* those that fit, and the normal rows *)

  Definition scaled (alpha : Q) := listed [] (/ alpha) (with_capacities rows (fun r => capacity r / alpha)).

  Definition by_order : part * named index :=
    let size := get (sizes (map' snd rows)) in
    let order := sort (fun '(a, j) '(b, k) => lexically (size j ?= size k) (String.compare a b)) variables in
    (Ordered (map' snd rows) (map' snd order), variables).

  Definition by_count : part * named index :=
    let all := ones (map' snd variables) in
    let q := fold_left (fun q '(_, r) => Qmin q (heaviest_that_fit r)) rows (sum' all snd) in
    listed [] 1 [("all"%string, packing all q)].

  (** Variables of size 1/k or more are fixed at 0, and each weighted row holds back room for one more. *)
  Definition by_reserve (k : positive) : part * named index :=
    let units_apart := are_disjoint (filter' is_unit (map' snd rows)) in
    let exempt r := units_apart && is_unit r in
    let weighted := filter' (fun r => negb (exempt r)) (map' snd rows) in
    let apart := are_disjoint weighted in
    let size := sizes weighted in
    let large j := at_most (1 # k) (get size j) in
    let largest_left v := largest v (fun '(j, q) => if large j then 0 else q) in
    let share := largest_left (elements size) in
    listed (filter' large (map' snd variables)) 1 (with_capacities rows (fun r =>
      if exempt r then capacity r else
      if apart then capacity r - largest_left (weights r) else capacity r * (1 - share))).

  Definition part_named (alpha : Q) (name : string) : option (part * named index) :=
    let reserves := [("reserve-1", 1); ("reserve-2", 2); ("reserve-4", 4); ("reserve-8", 8);
                     ("reserve-16", 16)]%string%positive in
    if (name =? "whole")%string then Some (listed [] 1 rows) else
    if (name =? "scaled")%string then Some (scaled alpha) else
    if (name =? "order")%string then Some by_order else
    if (name =? "count")%string then Some by_count else
    option_map (fun '(_, k) => by_reserve k) (find (fun '(known, _) => (known =? name)%string) reserves).
End Parts.
