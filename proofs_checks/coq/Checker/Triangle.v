(** Three certificates for the triangle, three bids of which any two conflict, and a corruption of each claim.
    There is no proof here. For ease of reading, an apostrophe stands for a quotation mark. *)
From Coq Require Import Ascii String List ZArith.
From Refimpl.Checker Require Import Claims.
Import ListNotations.
Local Open Scope string_scope.

Definition instance : string := "{'format': 'refimpl-certificate', 'version': 2,
 'instance': {'format': 'refimpl-instance', 'version': 2, 'variables': ['a', 'b', 'c'],
  'constraints': [{'name': 'ab', 'weights': {'a': 1, 'b': 1}, 'capacity': 1, 'minimum': 0},
   {'name': 'bc', 'weights': {'b': 1, 'c': 1}, 'capacity': 1},
   {'name': 'ca', 'weights': {'c': 1, 'a': 1}, 'capacity': 1}],
  'agents': [{'name': 'A', 'values': {'a': 3}}, {'name': 'B', 'values': {'b': 2, 'c': 2}}]},".

Definition optimum_over_X : string := "{'value': '7/2', 'point': {'a': '1/2', 'b': '1/2', 'c': '1/2'},
 'duals': {'ab': '3/2', 'bc': '1/2', 'ca': '3/2'}, 'bound_duals': {}}".

Definition over_X : string := instance ++
 "'alpha': '2', 'epsilon': '1/4', 'relaxation': " ++ optimum_over_X ++ ",
 'lottery': [{'probability': '1/5', 'chosen': ['a']}, {'probability': '1/5', 'chosen': ['b']},
  {'probability': '1/5', 'chosen': ['c']}, {'probability': '2/5', 'chosen': []}],
 'payments': {'A': {'expected': '0', 'price': '0', 'proof': {'point': {'b': '1'}, 'duals': {'bc': '2'}}},
  'B': {'expected': '3/5', 'price': '3/2', 'proof': {'point': {'a': '1'}, 'duals': {'ca': '3'}}}}}".

Definition over_range : string := instance ++ "'alpha': '1', 'epsilon': '0',
 'range': {'parts': ['order'], 'bound': " ++ optimum_over_X ++ "},
 'relaxation': {'value': '3', 'point': {'a': '1'}, 'duals': {'order:a': '3'}},
 'lottery': [{'probability': '1', 'chosen': ['a']}],
 'payments': {'B': {'expected': '0', 'price': '0', 'proof': 'relaxation'},
  'A': {'expected': '2', 'price': '2',
   'proof': {'changes': {'point': {'a': '0', 'b': '1'}, 'duals': {'order:a': '2'}}}}}}".

Definition given_point : string := instance ++
 "'alpha': '1', 'epsilon': '0', 'point': {'a': '1/2', 'c': '1/2'},
 'lottery': [{'probability': '1/2', 'chosen': ['a']}, {'probability': '1/2', 'chosen': ['c']}], 'note': 1}".

Fixpoint file (text : string) : string :=
  match text with
  | "" => ""
  | String c rest => String (if c =? "'" then """" else c)%char (file rest)
  end.

Fixpoint drop (n : nat) (text : string) : string :=
  match n, text with S n, String _ rest => drop n rest | _, _ => text end.

(** [text], with [new] in place of the first [old]. *)
Fixpoint replace (old new text : string) : string :=
  if prefix old text then new ++ drop (String.length old) text
  else match text with "" => "" | String c rest => String c (replace old new rest) end.

Definition is_accepted (check : (Z -> Z -> Z) -> string -> verdict) : Prop :=
  check Z.gcd (file over_X) = Verified [] /\
  check Z.gcd (file over_range) = Verified ["that the rule gives these parts and their alpha"] /\
  check Z.gcd (file given_point) = Verified ["the field ""note"""].

(** Each is refuted, and for the right cause. *)
Definition corruptions : list (string * string) := [
  (replace "'alpha': '2'" "'alpha': '1/2'" over_X, "alpha is below 1");
  (replace "'epsilon': '1/4'" "'epsilon': '-1/4'" over_X, "epsilon is below 0");
  (replace "'2/5'" "'3/5'" over_X, "the probabilities are not a distribution");
  (replace "['a']" "['a', 'b']" over_X, "an outcome is not feasible");
  (replace "['a']" "['b']" over_X, "the mean is not the point over alpha(1+epsilon)");
  (replace "'7/2'" "'4'" over_X, "the point is not proved optimal, with this value");
  (replace "'ab': '3/2'" "'ab': '1'" over_X, "the point is not proved optimal, with this value");
  (replace "'3/5', 'price': '3/2'" "'2/5', 'price': '1'" over_X, "a price is not proved");
  (replace "'3/5'" "'1'" over_X, "an expected payment does not follow from its price");
  (replace "'7/2'" "'3'" over_range, "the bound over X is not proved");
  (replace "'order']" "'order', 'whole']" over_range, "the point is not proved optimal, with this value");
  (replace "'a': '0', 'b': '1'" "'b': '1'" over_range, "a price is not proved");
  (replace "'minimum': 0" "'minimum': 1" given_point, "an outcome is not feasible");
  (replace "'1', 'epsilon': '0', 'point': {'a': '1/2', 'c': '1/2'}"
           "'2', 'epsilon': '0', 'point': {'a': '1', 'c': '1'}" given_point,
   "the point breaks a constraint")].

Definition corruptions_are_refuted (check : (Z -> Z -> Z) -> string -> verdict) : Prop :=
  map (fun '(text, _) => check Z.gcd (file text)) corruptions =
  map (fun '(_, cause) => Rejected Refuted cause) corruptions.
