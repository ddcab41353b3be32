(* Facts about sums and matchings that the proof of the reduction uses. *)
From Coq Require Import List PeanoNat ZArith QArith Lia Lqa.
From Exactief Require Import Definitions Expectations.
Import ListNotations.
Open Scope Q_scope.

(** Sums over 0, ..., n - 1 *)

Definition rational (n : nat) : Q := inject_Z (Z.of_nat n).
Fixpoint total (n : nat) (f : nat -> Q) : Q :=
  match n with O => 0 | S m => total m f + f m end.

Lemma rational_S n : rational (S n) == rational n + 1.
Proof. unfold rational. rewrite Nat2Z.inj_succ, <- Z.add_1_r, inject_Z_plus. reflexivity. Qed.

Lemma rational_le m n : (m <= n)%nat -> rational m <= rational n.
Proof. intro. unfold rational. rewrite <- Zle_Qle. lia. Qed.

Lemma reciprocal n : (0 < n)%nat -> 0 < 1 / rational n /\ rational n * (1 / rational n) == 1.
Proof.
  intro H. assert (1 <= rational n) by exact (rational_le 1 n H).
  split; [apply Qlt_shift_div_l | field]; lra.
Qed.

Lemma total_le n f g : (forall k, (k < n)%nat -> f k <= g k) -> total n f <= total n g.
Proof. induction n; intro H; simpl; [lra | apply Qplus_le_compat; auto]. Qed.

Lemma total_const n c : total n (fun _ => c) == rational n * c.
Proof. induction n; simpl; [unfold rational; ring | rewrite IHn, rational_S; ring]. Qed.

Lemma total_plus n f g : total n (fun k => f k + g k) == total n f + total n g.
Proof. induction n; simpl; lra. Qed.

Lemma total_bound n f c : (forall k, (k < n)%nat -> f k <= c) -> total n f <= rational n * c.
Proof. rewrite <- total_const. apply total_le. Qed.

Lemma total_bound_except n f c i : (i < n)%nat ->
  (forall k, (k < n)%nat -> k <> i -> f k <= c) -> total n f <= f i + (rational n - 1) * c.
Proof.
  induction n; intros Hi H; [lia |]. simpl. rewrite rational_S.
  destruct (Nat.eq_dec i n) as [-> |].
  - assert (total n f <= rational n * c) by (apply total_bound; intros; apply H; lia). lra.
  - assert (f n <= c) by auto.
    assert (total n f <= f i + (rational n - 1) * c) by (apply IHn; [lia | auto]). lra.
Qed.

Lemma total_nonneg n f : (forall k, (k < n)%nat -> 0 <= f k) -> 0 <= total n f.
Proof. intro H. apply total_le in H. rewrite total_const in H. lra. Qed.

Lemma term_le_total n f i :
  (i < n)%nat -> (forall k, (k < n)%nat -> 0 <= f k) -> f i <= total n f.
Proof.
  induction n; intros Hi H; [lia |]. simpl. destruct (Nat.eq_dec i n) as [-> |].
  - assert (0 <= total n f) by (apply total_nonneg; auto). lra.
  - assert (0 <= f n) by auto. assert (f i <= total n f) by (apply IHn; [lia | auto]). lra.
Qed.

Lemma total_at_most_once n (g : nat -> nat) j c : 0 <= c ->
  (forall s t, s < n -> t < n -> g s = g t -> s = t)%nat ->
  total n (fun t => if g t =? j then c else 0) <= c.
Proof.
  intro Hc. induction n; intro H; simpl; [lra |]. destruct (Nat.eqb_spec (g n) j).
  - enough (total n (fun t => if g t =? j then c else 0) <= rational n * 0) by lra.
    apply total_bound. intros k Hk. destruct (Nat.eqb_spec (g k) j); [| lra].
    specialize (H k n). lia.
  - rewrite Qplus_0_r. auto.
Qed.

Lemma expected_total L n f :
  expected L (fun b => total n (f b)) == total n (fun k => expected L (fun b => f b k)).
Proof. induction n; simpl; [rewrite expected_const | rewrite expected_plus]; lra. Qed.

Lemma expected_uniform n p g f :
  expected (map (fun t => (p, g t)) (seq 0 n)) f == p * total n (fun t => f (g t)).
Proof.
  induction n; [| rewrite seq_S, map_app, expected_app];
    simpl; rewrite ?expected_cons, expected_nil; lra.
Qed.

(** Matchings *)

Lemma nth_table {A} (f : nat -> A) n i d : (i < n)%nat -> nth i (map f (seq 0 n)) d = f i.
Proof.
  intro. rewrite (nth_indep _ d (f 0%nat)) by now rewrite map_length, seq_length.
  now rewrite map_nth, seq_nth.
Qed.

Section Matchings.
  Open Scope nat_scope.
  Context {I : instance} {n : nat} (Hagents : agents I = n) (Hseats : seats I = repeat 1 n).

  Let Hitems : items I = n.
  Proof. unfold items. now rewrite Hseats, repeat_length. Qed.

  Lemma seats_at j : nth j (seats I) 0 = if j <? n then 1 else 0.
  Proof.
    rewrite Hseats. destruct (Nat.ltb_spec j n).
    - apply (repeat_spec n), nth_In. now rewrite repeat_length.
    - apply nth_overflow. now rewrite repeat_length.
  Qed.

  Lemma item_bound b i : assignment I b -> i < n -> item b i < n.
  Proof. intros (_ & H & _). rewrite Hagents, Hitems in H. apply H. Qed.

  Lemma somebody_holds b j : assignment I b -> j < n -> exists i, i < n /\ item b i = j.
  Proof.
    intros Hb Hj. pose proof Hb as (Hlength & _ & Hcount & _). rewrite Hagents in Hlength.
    rewrite <- Hlength. apply In_nth, (NoDup_length_incl (l' := seq 0 n)).
    - apply (NoDup_count_occ Nat.eq_dec). intro l. specialize (Hcount l).
      rewrite seats_at in Hcount. destruct (l <? n); lia.
    - rewrite seq_length. lia.
    - intros l (i & Hi & <-)%(In_nth _ _ 0). apply in_seq.
      pose proof (item_bound b i Hb). unfold item in *. lia.
    - apply in_seq. lia.
  Qed.

  Lemma injection_matches f : wanted_only I = false -> (forall i, i < n -> f i < n) ->
    (forall i k, i < n -> k < n -> f i = f k -> i = k) -> assignment I (map f (seq 0 n)).
  Proof.
    intros Hwanted Hbound Hinjective. unfold assignment, item.
    rewrite Hagents, Hitems, Hwanted, map_length, seq_length. repeat split; [| | discriminate].
    - intros. rewrite nth_table; auto.
    - intro j. rewrite seats_at. destruct (Nat.ltb_spec j n).
      + apply NoDup_count_occ, (NoDup_nth _ 0). rewrite map_length, seq_length.
        intros i k Hi Hk. rewrite !nth_table; auto.
      + apply Nat.le_0_r, count_occ_not_In. intros (i & <- & ?%in_seq)%in_map_iff.
        specialize (Hbound i). lia.
  Qed.
End Matchings.
