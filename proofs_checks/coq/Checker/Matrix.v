(** A polytope as the checks use it: by row, by column, and with a ceiling for each variable. *)
From Coq Require Import List QArith Lqa.
From Refimpl.Checker Require Import Claims Lists Sums Arithmetic Tries Tables.
Import ListNotations.

Record matrix := {
  ceiling : index -> Q;
  row_at : index -> vector;
  column_at : index -> vector;
  limits : index -> Q * Q;    (* of a row: its minimum and its capacity *)
  demanding : list index      (* the rows that the point 0 breaks *) }.

Definition between (limits : Q * Q) (q : Q) : Prop := fst limits <= q <= snd limits.
Definition is_between (limits : Q * Q) (q : Q) : bool := at_most (fst limits) q && at_most q (snd limits).

Lemma is_between_spec limits q : is_between limits q = true <-> between limits q.
Proof. unfold is_between, at_most. now rewrite andb_true_iff, !Qle_bool_iff. Qed.

Record describes (m : matrix) (P : point -> Prop) : Prop := {
  same_points : forall x,
    P x <-> (forall j, 0 <= x j <= ceiling m j) /\ forall i, between (limits m i) (dot (row_at m i) x);
  transposed : forall i j, entry (column_at m j) i == entry (row_at m i) j;
  ceiling_not_negative : forall j, 0 <= ceiling m j;
  only_demanding : forall i, ~ In i (demanding m) -> between (limits m i) 0 }.

(** * Ceilings: 0 for the variables that are fixed, and the width for the others *)

Definition set := trie unit.
Definition member (s : set) (j : index) : bool := if lookup s j then true else false.
Definition with_all (s : set) (l : list index) : set := fold_left (fun s j => update s j (fun _ => tt)) l s.
Definition marks (s : set) (F : index -> Prop) : Prop := forall j, member s j = true <-> F j.

Lemma with_all_marks s F l : marks s F -> marks (with_all s l) (fun j => In j l \/ F j).
Proof.
  intros marked j. unfold with_all. induction l as [|k l IH] using rev_ind; [cbn; now firstorder|].
  unfold member in *. rewrite fold_left_app, in_app_iff. cbn [fold_left In]. rewrite lookup_update.
  destruct index_eq_dec; intuition congruence.
Qed.

Definition too_large (constraints : list row) : set :=
  with_all Leaf (flat_map' (fun r =>
    map' fst (filter' (fun '(_, a) => negb (at_most a (capacity r))) (weights r))) constraints).

Lemma too_large_marks constraints : marks (too_large constraints) (oversized constraints).
Proof.
  assert (above : forall a b, negb (at_most a b) = true <-> b < a).
  { intros. unfold at_most. rewrite negb_true_iff, <- not_true_iff_false, Qle_bool_iff. split; lra. }
  intro j. unfold too_large. rewrite (with_all_marks Leaf (fun _ => False) _ ltac:(easy) j).
  rewrite flat_map'_eq, in_flat_map. setoid_rewrite map'_eq. setoid_rewrite filter'_eq. split.
  - intros [(r & ? & ([k a] & <- & [? ?%above]%filter_In)%in_map_iff)|[]]. now exists r, a.
  - intros (r & a & ? & ? & ?%above). left. exists r. split; [easy|].
    now apply (in_map fst _ (j, a)), filter_In.
Qed.

Definition ceiling_of (fixed : set) (width : Q) (j : index) : Q := if member fixed j then 0 else width.

Lemma ceiling_of_spec fixed F width x : marks fixed F -> 0 <= width ->
  (forall j, 0 <= x j <= width /\ (F j -> x j == 0)) <-> (forall j, 0 <= x j <= ceiling_of fixed width j).
Proof.
  intros marked wide. unfold ceiling_of.
  split; intros box j; specialize (box j); specialize (marked j); destruct member; intuition (easy || lra).
Qed.

(** * The matrix of a list of rows *)

Definition no_row : row := {| weights := []; minimum := 0; capacity := 0 |}.

Definition listed_matrix (fixed : set) (width : Q) (rows : list row) : matrix :=
  let by_index := trie_of (numbered rows) in
  let columns :=
    grouped (flat_map' (fun '(i, r) => map' (fun '(j, a) => (j, (i, a))) (weights r)) (elements by_index)) in
  {| ceiling := ceiling_of fixed width;
     row_at i := weights (lookup_or no_row by_index i);
     column_at := lookup_or [] columns;
     limits i := let r := lookup_or no_row by_index i in (minimum r, capacity r);
     demanding :=
       map' fst (filter' (fun '(_, r) => negb (is_between (minimum r, capacity r) 0)) (elements by_index)) |}.

Lemma every_row (rows : list row) (holds : row -> Prop) : holds no_row ->
  (forall r, In r rows -> holds r) <-> forall i, holds (lookup_or no_row (trie_of (numbered rows)) i).
Proof.
  intro trivially. destruct (numbered_spec rows) as [items distinct]. unfold lookup_or. split.
  - intros all i. pose proof (lookup_trie_of (numbered rows) i) as stored. destruct lookup; [|easy].
    apply all. rewrite <- items. now apply (in_map snd) in stored.
  - intros all r listed. rewrite <- items in listed. apply in_map_iff in listed as ([i r'] & <- & listed).
    specialize (all i). now rewrite (trie_of_distinct _ _ _ distinct listed) in all.
Qed.

Theorem listed_matrix_describes fixed F width rows : marks fixed F -> 0 <= width ->
  describes (listed_matrix fixed width rows) (polytope F width rows).
Proof.
  intros marked wide. split; cbn [listed_matrix ceiling row_at column_at limits demanding].
  - intro x. unfold polytope. rewrite (ceiling_of_spec fixed), every_row; easy.
  - intros i j. unfold entry at 1, dot. rewrite sum_grouped, flat_map'_eq, sum_flat_map, (sum_single _ i).
    + unfold lookup_or. destruct lookup as [r|]; [|reflexivity].
      rewrite map'_eq, sum_map. apply sum_ext. intros [k a]. rewrite delta_same. ring.
    + intros i' r other. rewrite map'_eq, sum_map, <- (sum_zero (weights r)). apply sum_ext.
      intros [k a]. rewrite (delta_other i i') by auto. ring.
  - intro j. unfold ceiling_of. now destruct member.
  - intros i absent. unfold lookup_or. destruct lookup as [r|] eqn:stored; [|easy].
    apply is_between_spec. destruct (is_between _ 0) eqn:test; [reflexivity|]. destruct absent.
    rewrite map'_eq, filter'_eq. apply (in_map fst _ (i, r)), filter_In. now rewrite in_elements, test.
Qed.
