(** What a certificate claims, and what it means for a checker to be sound. There is no proof here.
    docs/certificates.md says the same in words. *)
From Coq Require Import String List QArith Qminmax.
Import ListNotations.

(** * Sparse vectors. A variable is known by its place in the file, written in binary.
    An index past the last variable has no weight and no value, so it affects no claim. *)

Definition index := list bool.
Definition point := index -> Q.
Definition vector := list (index * Q).

Definition sum {A} (l : list A) (f : A -> Q) : Q := fold_right (fun a s => f a + s) 0 l.
Definition delta (j k : index) : Q := if list_eq_dec Bool.bool_dec j k then 1 else 0.
Definition dot (a : vector) (x : point) : Q := sum a (fun '(j, a_j) => a_j * x j).
Definition entry (a : vector) : point := fun j => dot a (delta j).  (* the vector as a point *)
Definition indicator (chosen : list index) : point := entry (map (fun j => (j, 1)) chosen).

(** * Polytopes *)

Record row := { weights : vector; minimum : Q; capacity : Q }.

Definition oversized (constraints : list row) (j : index) : Prop :=
  exists r a, In r constraints /\ In (j, a) (weights r) /\ capacity r < a.

Definition polytope (fixed : index -> Prop) (width : Q) (rows : list row) (x : point) : Prop :=
  (forall j, 0 <= x j <= width /\ (fixed j -> x j == 0)) /\
  (forall r, In r rows -> minimum r <= dot (weights r) x <= capacity r).

(** The range by order has a row for each variable j of the order:
    x_j + sum over later k of min(1, sum over j's rows i of a_ik / (b_i - a_ij + 1)) x_k <= 1. *)
Definition rivalry (rows : list row) (j k : index) : Q :=
  sum rows (fun r => sum (weights r) (fun '(j', a) =>
    delta j j' * (entry (weights r) k / (capacity r - a + 1)))).

Fixpoint order_rows (rows : list row) (order : list index) : list row :=
  match order with
  | [] => []
  | j :: later =>
      {| weights := (j, 1) :: map (fun k => (k, Qmin 1 (rivalry rows j k))) later;
         minimum := 0; capacity := 1 |} :: order_rows rows later
  end.

(** A part of an inner range. Ranges.v computes each from the constraints. *)
Inductive part :=
  | Listed (fixed : list index) (width : Q) (rows : list row)
  | Ordered (rows : list row) (order : list index).

Definition in_part (constraints : list row) (p : part) : point -> Prop :=
  match p with
  | Listed fixed width rows => polytope (fun j => In j fixed \/ oversized constraints j) width rows
  | Ordered rows order => polytope (oversized constraints) 1 (order_rows rows order)
  end.

Definition in_union (constraints : list row) (parts : list part) (x : point) : Prop :=
  exists p, In p parts /\ in_part constraints p x.

Definition is_maximum (range : point -> Prop) (f : point -> Q) (value : Q) : Prop :=
  (exists x, range x /\ f x == value) /\ forall x, range x -> f x <= value.

(** * Certificates *)

Record payment := { price : Q; expected : Q }.
Record agent := { name : string; values : vector; pays : option payment }.

(** The point is given, or optimal over X, or optimal over an inner range. *)
Inductive kind := Given | OverX (value : Q) | Inner (parts : list part) (value bound : Q).

Record certificate := {
  constraints : list row; agents : list agent; alpha : Q; epsilon : Q;
  x_star : vector; about : kind; lottery : list (Q * list index);
  unverified : list string  (* the parts of the file about which nothing is claimed below *) }.

Section Claims.
  Variable c : certificate.

  Definition X : point -> Prop := polytope (oversized (constraints c)) 1 (constraints c).
  Definition welfare (x : point) : Q := sum (agents c) (fun a => dot (values a) x).
  Definition loss : Q := alpha c * (1 + epsilon c).

  Definition lottery_is_exact : Prop :=
    (forall p chosen, In (p, chosen) (lottery c) -> 0 <= p /\ X (indicator chosen)) /\
    sum (lottery c) fst == 1 /\
    forall j, sum (lottery c) (fun '(p, chosen) => p * indicator chosen j) == entry (x_star c) j / loss.

  Definition is_optimal (range : point -> Prop) (value : Q) : Prop :=
    range (entry (x_star c)) /\ welfare (entry (x_star c)) == value /\
    forall x, range x -> welfare x <= value.

  (** A price is the most that the other agents could get, less what they get at the optimum. *)
  Definition prices_are_VCG (range : point -> Prop) : Prop :=
    forall a p, In a (agents c) -> pays a = Some p ->
    let others x := welfare x - dot (values a) x in
    is_maximum range others (price p + others (entry (x_star c))) /\ expected p == price p / loss.

  Definition is_true : Prop :=
    1 <= alpha c /\ 0 <= epsilon c /\ lottery_is_exact /\
    match about c with
    | Given => X (entry (x_star c))
    | OverX value => is_optimal X value /\ prices_are_VCG X
    | Inner parts value bound =>
        let range := in_union (constraints c) parts in
        is_optimal range value /\ prices_are_VCG range /\ is_maximum X welfare bound
    end.
End Claims.

(** * Soundness, from the bytes of the file, and whatever the function offered as a gcd returns *)

Inductive fault := Refuted | Malformed | TooLarge.
Inductive verdict := Verified (but_for : list string) | Rejected (why : fault) (cause : string).

Definition sound (read : string -> option certificate) (check : (Z -> Z -> Z) -> string -> verdict) : Prop :=
  forall gcd bytes parts, check gcd bytes = Verified parts ->
  exists c, read bytes = Some c /\ is_true c /\ parts = unverified c.
